"""The filter that the board tops put in front of the chip."""

import pytest

from fluxbench.simulators.rtl import rtl_sources
from support.verilog import run_top

# Bit 1 idles high and bit 0 low. The delay of 200.37 ns walks the stimulus through every phase.
TOP = """
module top #(parameter CLK_HZ = 1, SPIKE_NS = 100);
    localparam real PERIOD_NS = 1e9 / CLK_HZ;
    reg clk = 0, rst_n = 0, active = 0;
    wire [1:0] filtered;
    integer edges = 0;
    always #(PERIOD_NS / 2) clk = !clk;
    always @(filtered) if (rst_n) edges++;
    fluxbench_input_filter #(.WIDTH(2), .CLK_HZ(CLK_HZ), .SPIKE_NS(SPIKE_NS), .IDLE(2'b10)) dut (
        .clk(clk), .rst_n(rst_n), .raw({!active, active}), .filtered(filtered)
    );
    initial begin
        #200 rst_n = 1;
        for (int changes = 0; changes < 100; changes++) begin
            #200.37 edges = 0;
            active = !active;
            #100 active = !active;
            #(4 * PERIOD_NS) if (edges) $fatal(1, "a spike passed");
            active = !active;
            #(100 + 4 * PERIOD_NS) if (filtered !== {!active, active}) $fatal(1, "too slow");
        end
        $display("done");
        $finish(0);
    end
endmodule
"""


def simulate(folder, **parameters):
    return run_top(folder, TOP, rtl_sources("tc8600f"), **parameters)


@pytest.mark.parametrize("clk_hz", [12_000_000, 96_000_000, 100_000_000])
def test_spikes_vanish_and_edges_are_on_time(tmp_path, clk_hz):
    assert simulate(tmp_path, CLK_HZ=clk_hz) == "done\n"


@pytest.mark.parametrize(("spike_ns", "fault"), [(85, "a spike passed"), (130, "too slow")])
def test_another_width_is_noticed(tmp_path, spike_ns, fault):
    assert fault in simulate(tmp_path, CLK_HZ=96_000_000, SPIKE_NS=spike_ns)
