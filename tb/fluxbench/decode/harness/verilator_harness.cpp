// Plays one request into decode_reader. icarus_harness.v does the same, clock for clock.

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

// `pulses` are times in 1/64 of a clock. Gives up at `hunt_clocks` if nothing has been delivered,
// and stops at `last_clock` or after `wanted` bits. Each bit adds its clock and its record to
// `bits`. Returns the number of bits.
EXPORT int play(uint64_t controls, const int32_t* pulses, int pulse_count, int hunt_clocks,
                int last_clock, int wanted, int32_t* bits) {
    static thread_local Model own_model;
    Model& model = own_model;
    model.pins.controls = controls;
    model.pins.run = 0;
    model.pins.pulse = 0;
    for (int clock = 0; clock < RESET_CLOCKS; clock++) tick(model);
    model.pins.run = 1;

    int next = 0;
    int count = 0;
    for (int clock = 0; count < wanted && clock < (count ? last_clock : hunt_clocks); clock++) {
        model.pins.pulse = next < pulse_count && pulses[next] >> FRACTION_BITS == clock;
        if (model.pins.pulse) {
            model.pins.pulse_fraction = pulses[next] & ((1 << FRACTION_BITS) - 1);
            while (next < pulse_count && pulses[next] >> FRACTION_BITS == clock) next++;
        }
        tick(model);
        if (model.pins.delivered) {
            bits[2 * count] = clock;
            bits[2 * count + 1] = model.pins.bit_record;
            count++;
        }
    }
    return count;
}
