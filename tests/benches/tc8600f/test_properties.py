"""The properties of the proofs stop a simulation of a broken chip, with no scoreboard to help."""

import pytest

from fluxbench.benches.tc8600f.testbench import TOP
from fluxbench.simulators.checkers import checker_flags, checker_sources
from fluxbench.simulators.rtl import rtl_sources
from support.verilog import run_top

# A spike on the write gate, two steps, a true write, and a reset in the middle of it.
STIMULUS = """
module top;
    tc8600f_bench bench ();
    initial begin
        #1us {bench.socket[0].fwsel, bench.socket[0].ds_n} = {4'd12, 1'b0};
        #1us bench.socket[0].reset_n = 1;
        #50us bench.socket[0].wgate_n = 0;
        #100ns bench.socket[0].wgate_n = 1;
        repeat (4) #200us bench.socket[0].step_n = !bench.socket[0].step_n;
        #100us bench.socket[0].wgate_n = 0;
        #400us bench.socket[0].reset_n = 0;
        #1us $finish(0);
    end
endmodule
"""
FAULTS = {
    "erase_follows_a_true_write": ("(writing),", "(write),"),
    "no_write_when_blocked": ("may_write({reset_n,", "may_write({1'b1,"),
    "no_erase_in_reset": (".reset_n(clean_reset_n)", ".reset_n(clean_reset_n || erase === 1)"),
    "one_phase_for_a_move": (": {phase2, !phase1}", ": {!phase2, !phase1}"),
}


def simulate(folder, old="", new=""):
    text = "".join(path.read_text() for path in rtl_sources("tc8600f"))
    assert old in text
    sources = [*checker_sources(), *TOP.sources]
    return run_top(folder, text.replace(old, new) + STIMULUS, sources, checker_flags())


def test_the_chip_keeps_them(tmp_path):
    assert simulate(tmp_path) == ""


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_named(tmp_path, name):
    assert f".{name} failed at" in simulate(tmp_path, *FAULTS[name])
