// Plays stimuli into the margin wrapper under Verilator: driver STIMULI TRACES. See simulators.py
// for the words of both files; driver.v does the same under Icarus.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <vector>

namespace {

constexpr int TIME_SHIFT = 4;
constexpr int64_t DONE = -1, NEVER = INT64_MAX;
constexpr unsigned EVENTS_PER_HEARTBEAT = 1 << 14;

struct Header {
    int64_t clock_half_ps, crystal_half_ps, event_count;
};

void put(FILE* file, int64_t word) { fwrite(&word, sizeof word, 1, file); }

// False if the design ended the simulation itself.
bool play(const Header& header, const std::vector<int64_t>& events, FILE* trace) {
    Model model;
    Vtop& pins = model.pins;
    model.context.errorLimit(INT32_MAX);  // as in Icarus, $error does not end the run
    const int64_t ticks_per_ps = std::llround(std::pow(10, -12 - model.context.timeprecision()));
    int64_t clock_ps = header.clock_half_ps;
    int64_t crystal_ps = header.crystal_half_ps ? header.crystal_half_ps + 2 : NEVER;
    int written = -1;
    unsigned count = 0;
    for (auto event = events.begin(); event != events.end();) {
        const int64_t now_ps = std::min({clock_ps, crystal_ps, *event >> TIME_SHIFT});
        if (now_ps == clock_ps) {
            pins.clock ^= 1;
            clock_ps += header.clock_half_ps;
        } else if (now_ps == crystal_ps) {
            pins.crystal ^= 1;
            crystal_ps += header.crystal_half_ps;
        } else {
            pins.levels = *event++ & ((1 << TIME_SHIFT) - 1);
        }
        model.context.time(now_ps * ticks_per_ps);
        model.settle();
        const bool heartbeat = ++count % EVENTS_PER_HEARTBEAT == 0;
        if (pins.seen != written || heartbeat) {
            written = pins.seen;
            put(trace, now_ps << TIME_SHIFT | written);
            if (heartbeat) fflush(trace);
            if (model.context.gotFinish()) return false;
        }
    }
    return !model.context.gotFinish();
}

}  // namespace

int main(int, char** paths) {
    FILE* stimuli = fopen(paths[1], "rb");
    FILE* trace = fopen(paths[2], "wb");
    if (!stimuli || !trace) return 1;
    for (Header header; fread(&header, sizeof header, 1, stimuli);) {
        std::vector<int64_t> events(header.event_count);
        if (!fread(events.data(), sizeof events[0] * events.size(), 1, stimuli)) return 1;
        if (!play(header, events, trace)) break;
        put(trace, DONE);
    }
    return fclose(trace) != 0;
}
