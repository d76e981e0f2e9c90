"""The hold-off from both sides: it outlasts a late bounce, and ends before a close pulse."""

import subprocess

import pytest

from fluxbench.simulators.icarus import compile_verilog
from fluxbench.simulators.rtl import rtl_sources
from fluxbench.simulators.tools import require_tool

# Each pair of pulses meets the 96 MHz clock at another phase.
TOP = """
module top #(parameter MODE = 0, WINDOW_NS = 1, HIGH_NS = 1, GAP_NS = 1);
    localparam [13:0] QUARTER_CLOCKS = WINDOW_NS * 4 * 96 / 1000;
    reg clk = 0, rst_n = 1, line = 0;
    wire rose, pulse;
    integer pulses = 0;
    always #(500.0 / 96) clk = !clk;
    always @(posedge clk) if (pulse) pulses++;
    dpll_sampler sampler (.clk(clk), .rst_n(rst_n), .line(line), .pulse(rose), .pulse_fraction());
    am9582_debouncer dut (
        .clk(clk), .rst_n(rst_n), .enable(rst_n), .line(line), .rose(rose), .window(QUARTER_CLOCKS),
        .fm(MODE == 0), .mfm_floppy(MODE == 1), .rll(MODE == 3), .pulse(pulse)
    );
    initial begin
        #1 rst_n = 0;
        #100 rst_n = 1;
        repeat (20) begin
            @(posedge clk) #($urandom_range(10_400) / 1000.0) line = 1;
            #HIGH_NS line = 0;
            #(GAP_NS - HIGH_NS) line = 1;
            #15 line = 0;
            #(2 * WINDOW_NS);
        end
        $display("%0d", pulses);
        $finish(0);
    end
endmodule
"""
FM, MFM, HARD_DISK, RLL = range(4)


@pytest.mark.parametrize(
    ("mode", "window_ns", "high_ns", "gap_ns", "pulses"),
    [
        (FM, 1000, 700, 715, 1),
        (FM, 1000, 100, 350, 2),
        (MFM, 500, 500, 515, 1),
        (MFM, 500, 100, 350, 2),
        (HARD_DISK, 100, 80, 95, 1),
        (HARD_DISK, 100, 50, 95, 2),  # A stray pulse a window before a true one, 5 % fast.
        (RLL, 63, 45, 60, 1),
        (RLL, 63, 20, 100, 2),
    ],
)
def test_second_edge_counts_only_after_the_hold_off(
    tmp_path, mode, window_ns, high_ns, gap_ns, pulses
):
    (tmp_path / "top.sv").write_text(TOP)
    parameters = {"MODE": mode, "WINDOW_NS": window_ns, "HIGH_NS": high_ns, "GAP_NS": gap_ns}
    sources = [*rtl_sources("am9582"), tmp_path / "top.sv"]
    compile_verilog(sources, "top", tmp_path / "a.vvp", parameters=parameters)
    counted = subprocess.check_output([require_tool("vvp"), "-n", tmp_path / "a.vvp"], text=True)
    assert int(counted) == 20 * pulses
