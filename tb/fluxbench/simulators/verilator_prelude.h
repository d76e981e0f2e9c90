// What a harness that verilator.py builds can count on. The top module's class is always Vtop.
// harness.py describes the requests and replies.
#include <cstdio>
#include <cstring>
#include <vector>

// Without threads(1), every context would start a pool of idle threads.
struct OneThreadContext : VerilatedContext {
    OneThreadContext() { threads(1); }
};

// One instance of the design, with its initial blocks run and every input at 0.
struct Model {
    OneThreadContext context;
    Vtop pins{&context};

    Model() { pins.eval(); }

    // Call after changing inputs. Vtop::eval() also takes a lock and empties a queue that only a
    // threaded model fills, which costs several times the logic of a small design.
    void settle() {
#if DIRECT_EVAL
        Vtop___024root___eval(pins.rootp);
#elif DIRECT_REGIONS
        // Later versions keep this loop in their library, behind virtual calls.
        auto* root = pins.rootp;
        Vtop___024root___eval_sample(root);
        for (bool first = true; Vtop___024root___eval_ico(root, first);) first = false;
        do {
            while (Vtop___024root___eval_act(root)) {}
        } while (Vtop___024root___eval_inact(root) || Vtop___024root___eval_nba(root) ||
                 Vtop___024root___eval_obs(root) || Vtop___024root___eval_react(root));
#else
        pins.eval();
#endif
    }
};

using Words = std::vector<int64_t>;
static FILE* replies;

static void put(int64_t word) { fwrite(&word, sizeof word, 1, replies); }

// The harness defines this. It returns false if the design ended the simulation.
static bool answer(const Words& request);

int main(int count, char** plusargs) {
    if (count < 3) return puts("loaded") < 0;  // How the cache tries a model.
    FILE* requests = fopen(strchr(plusargs[1], '=') + 1, "rb");
    replies = fopen(strchr(plusargs[2], '=') + 1, "wb");
    if (!requests || !replies) return 1;
    for (int64_t length; fread(&length, sizeof length, 1, requests);) {
        Words request(length);
        if (!fread(request.data(), sizeof length * length, 1, requests) || !answer(request)) break;
        put(-1);
        fflush(replies);
    }
    return fclose(replies) != 0;
}
