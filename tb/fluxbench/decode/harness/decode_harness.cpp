// Plays one request into decode_reader. decode_harness.v does the same, clock for clock.

namespace {
constexpr int FRACTION_BITS = 6;
constexpr int RESET_CLOCKS = 8;

inline void tick(Model& model) {
    model.pins.clk = 0;
    model.settle();
    model.pins.clk = 1;
    model.settle();
}
}  // namespace

// A request is the controls, three limits, and the pulses as times in 1/64 of a clock. It gives up
// at `search_clocks` if nothing has been delivered, and stops at `last_clock` or after `wanted`
// bits. The reply has a word for each bit: its clock above its 16-bit record.
static bool answer(const Words& request) {
    static Model model;
    const int64_t search_clocks = request[1], last_clock = request[2], wanted = request[3];
    const int64_t* pulses = request.data() + 4;
    const int pulse_count = request.size() - 4;
    model.pins.controls = request[0];
    model.pins.run = 0;
    model.pins.pulse = 0;
    for (int clock = 0; clock < RESET_CLOCKS; clock++) tick(model);
    model.pins.run = 1;

    int next = 0;
    int count = 0;
    for (int clock = 0; count < wanted && clock < (count ? last_clock : search_clocks); clock++) {
        model.pins.pulse = next < pulse_count && pulses[next] >> FRACTION_BITS == clock;
        if (model.pins.pulse) {
            model.pins.pulse_fraction = pulses[next] & ((1 << FRACTION_BITS) - 1);
            while (next < pulse_count && pulses[next] >> FRACTION_BITS == clock) next++;
        }
        tick(model);
        if (model.pins.delivered) {
            put(int64_t{clock} << 16 | model.pins.bit_record);
            count++;
        }
    }
    return true;
}
