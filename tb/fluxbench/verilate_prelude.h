// What a harness built by verilate.py can count on. The top module's class is always Vtop.

// Marks a function that Python calls through ctypes. Nothing else is visible from outside.
#define EXPORT extern "C" __attribute__((visibility("default"), externally_visible))

// Without threads(1), every context would start a pool of idle threads.
struct OneThreadContext : VerilatedContext {
    OneThreadContext() { threads(1); }
};

// One instance of the design, with its initial blocks run and every input at 0. Each is
// independent of the others, so each thread may have its own.
struct Model {
    OneThreadContext context;
    Vtop pins{&context};

    Model() { pins.eval(); }

    // Call after changing inputs. Vtop::eval() also takes a lock and empties a queue that only a
    // threaded model fills, which costs several times the logic of a small design.
    void settle() {
#if DIRECT_EVAL
        Vtop___024root___eval(pins.rootp);
#else
        pins.eval();
#endif
    }
};
