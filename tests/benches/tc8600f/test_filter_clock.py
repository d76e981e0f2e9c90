"""The core's filters take the right width at every kind of XIN_HZ, the boards' included."""

import pytest

from fluxbench.simulators.rtl import rtl_sources
from support.verilog import run_top

# Each pulse meets the filters' clock 1 ns later than the one before. Prints how many passed.
TOP = """
module top #(parameter XIN_HZ = 1, WIDTH_NS = 1);
    reg xin = 0, pulse = 0;
    wire step_n, filtered;
    integer steps = 0, pulses = 0;
    always #(0.5e9 / XIN_HZ) xin = !xin;
    tc8600f_input_filters #(XIN_HZ) dut (
        xin, !pulse, 2'b00, pulse, 1'b0, step_n, , filtered,
    );
    always @(negedge step_n) if ($time) steps++;
    always @(posedge filtered) pulses++;
    initial begin
        for (int phase_ns = 0; phase_ns < 200; phase_ns++) begin
            #900 @(posedge FILTER_CLOCK) #(phase_ns + 0.5) pulse = 1;
            #WIDTH_NS pulse = 0;
        end
        #900 $display("%0d %0d", steps, pulses);
        $finish(0);
    end
endmodule
"""


@pytest.mark.parametrize("xin_mhz", [2.5, 4.99, 5, 9.99, 10, 11.9, 50, 96, 100, 200])
@pytest.mark.parametrize(("width_ns", "passed"), [(100, "0 0\n"), (401, "200 200\n")])
def test_a_spike_never_passes_and_a_pulse_always_does(tmp_path, xin_mhz, width_ns, passed):
    clock = "xin" if xin_mhz < 5 else "dut.divided.phase"
    text, xin_hz = TOP.replace("FILTER_CLOCK", clock), round(xin_mhz * 1e6)
    assert (
        run_top(tmp_path, text, rtl_sources("tc8600f"), XIN_HZ=xin_hz, WIDTH_NS=width_ns) == passed
    )
