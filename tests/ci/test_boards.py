"""Each check of `make boards` fails on a design that deserves it."""

import shutil
from dataclasses import replace

import pytest

from ci.boards import __main__ as boards
from ci.boards.fpgas import BOARDS
from ci.boards.tops import BoardTop
from ci.steps import StepError
from fluxbench.simulators.rtl import rtl_folder

pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ["yosys", "nextpnr-ice40", "icepack"])),
    reason="`make boards` installs yosys, nextpnr-ice40 and icepack",
)

SMALL = """
module small_top #(parameter ECP5 = 0) (input osc, strobe, d, output y);
    wire clk, rst_n;
    board_clock clock (.osc(osc), .clk(clk), .rst_n(rst_n));
    reg [1:0] shift;
    always @(posedge strobe) shift <= {shift[0], d};
    assign y = rst_n ? shift[1] : 1'bz;
endmodule
"""
PINS = """
set_io osc J3
set_frequency osc 12
set_io -pullup yes strobe R15
set_io -pullup yes d P16
set_io y R1
"""


@pytest.fixture
def build(tmp_path, monkeypatch):
    def build(old="", new="", **keys):
        source, pins = tmp_path / "small_top.v", tmp_path / "small_hx8k.pcf"
        source.write_text(SMALL)
        pins.write_text(PINS.replace(old, new))
        shared = ["boards/board_clock.v", "common/fluxbench_synchronizer.v"]
        top = BoardTop(tmp_path, [source, *(rtl_folder() / name for name in shared)], "small_top")
        top = replace(top, **{"three_state": ["y"], **keys})
        return boards.build_bitstream(top, BOARDS["hx8k"], pins, tmp_path / "my boards")

    monkeypatch.setattr(boards, "_SEEDS_TRIED", 1)
    return build


def test_clock_off_a_global_net_fails_and_leaves_no_old_bitstream(tmp_path, build, monkeypatch):
    times = {"setup_hold_ns": {"strobe": {"d": 5}}, "delay_ns": {"strobe": {"y": 20}}}
    assert "2 clocks on global nets, 0 with one flip-flop; 3 pin times met" in build(**times)
    bitstream = tmp_path / "my boards" / "small_hx8k.bin"
    assert b"\x7e\xaa\x99\x7e" in bitstream.read_bytes()[:64]  # The iCE40's preamble.
    monkeypatch.setattr(boards, "buffer_clocks", lambda *_: None)
    nextpnr = [*BOARDS["hx8k"].nextpnr, "--no-promote-globals"]
    monkeypatch.setitem(BOARDS, "hx8k", replace(BOARDS["hx8k"], nextpnr=nextpnr))
    with pytest.raises(StepError, match="clocks 2 flip-flops off a global net"):
        build()
    assert not bitstream.exists()


@pytest.mark.parametrize(
    ("fault", "complaint"),
    [
        ({"old": "set_io y", "new": "set_frequency strobe 900\nset_io y"}, "MHz, not 900"),
        ({"old": "set_frequency osc 12"}, "did not time the PLL's clock"),
        ({"old": "set_io y R1"}, "unconstrained"),
        ({"old": "-pullup yes d", "new": "d"}, "d has no pull-up"),
        ({"three_state": ["y", "d"]}, "d is not a three-state pin"),
        (
            {"setup_hold_ns": {"strobe": {"d": -5}}, "delay_ns": {"strobe": {"y": 6}}},
            "set-up of d before strobe.*hold of d after strobe.*delay from strobe to y",
        ),
    ],
)
def test_fault_is_refused(build, fault, complaint):
    with pytest.raises(StepError, match=complaint):
        build(**fault)
