"""Under Icarus the filters' clock rests while they are idle, which must change nothing."""

import pytest

from fluxbench.simulators.rtl import rtl_sources
from support.verilog import run_top

# Pins change on whole nanoseconds, and the clock between them, so that nothing races.
TOP = """
module top #(parameter XIN_HZ = 1);
    reg xin = 0;
    reg [4:0] pins = 0;
    wire [4:0] rested, plain;
    integer changes = 0;
    initial #0.5 forever #(500_000_000 / XIN_HZ) xin = !xin;
    tc8600f_input_filters #(XIN_HZ) a (
        xin, pins[0], pins[2:1], pins[3], pins[4], rested[0], rested[2:1], rested[3], rested[4]
    );
    plain_input_filters #(XIN_HZ) b (
        xin, pins[0], pins[2:1], pins[3], pins[4], plain[0], plain[2:1], plain[3], plain[4]
    );
    always @(plain) changes++;
    always @(xin) #0.25 if (rested !== plain) $fatal(1, "they differ");
    initial begin
        #1000 repeat (5000) #(1 + $urandom % (50 << $urandom % 6)) pins ^= 1 << $urandom % 5;
        if (changes > 1000) $display("the same");
        $finish(0);
    end
endmodule
"""


def simulate(folder, xin_hz, left_out=""):
    paths = [path for path in rtl_sources("tc8600f") if path.name.startswith("tc8600f_")]
    text = "".join(path.read_text() for path in paths)
    plain = text.replace("tc8600f_", "plain_").replace("__ICARUS__", "ANOTHER_TOOL")
    return run_top(folder, text.replace(left_out, "") + plain + TOP, XIN_HZ=xin_hz)


@pytest.mark.parametrize("xin_hz", [1_000_000, 4_000_000, 25_000_000])
def test_the_outputs_are_those_of_a_clock_that_never_rests(tmp_path, xin_hz):
    assert simulate(tmp_path, xin_hz) == "the same\n"


def test_resting_too_soon_is_noticed(tmp_path):
    assert "they differ" in simulate(tmp_path, 4_000_000, left_out="|| !idle ")
