"""Our own chip under the instrument."""

import pytest

from fluxbench.margin import Conditions, Separator
from fluxbench.margin.connect import connect
from fluxbench.margin.measurements import SPEEDS_PERCENT
from fluxbench.margin.record import PATTERNS, Record
from fluxbench.simulators.rtl import rtl_sources
from fluxmodels.codes import Code


@pytest.fixture(scope="module")
def am9582(tmp_path_factory):
    return connect(Separator(), Conditions(), "verilator", tmp_path_factory.mktemp("am9582"))[0]


@pytest.mark.parametrize("speed", SPEEDS_PERCENT)
@pytest.mark.parametrize("pattern", PATTERNS)
def test_it_holds_80_percent(am9582, pattern, speed):
    """`make bench` tries every move between these."""
    for move in (0, 40, 60, 80):
        assert am9582.reads(Record(pattern=pattern, speed_percent=speed, move_percent=move)), move


def test_it_fails_once_pulses_leave_their_windows(am9582):
    assert all(am9582.wrong_bits(Record(move_percent=110).at_every_phase()))


@pytest.mark.parametrize(("code", "rate_kbps"), [(Code.FM, 125), (Code.MFM, 300), (Code.MFM, 5000)])
def test_each_mode_is_wired_and_reads_under_icarus(tmp_path, code, rate_kbps):
    tb, _ = connect(Separator(), Conditions(code=code, rate_kbps=rate_kbps), "icarus", tmp_path)
    assert tb.wrong_bits([Record(move_percent=60, speed_percent=-3, data_bytes=4)]) == [0]


def test_a_copy_given_as_sources_is_wired_as_the_chip(tmp_path):
    copy = Separator(sources=tuple(rtl_sources("dpll", "am9582")), top="am9582")
    tb, _ = connect(copy, Conditions(), "icarus", tmp_path)
    assert tb.wrong_bits([Record(move_percent=60, data_bytes=4)]) == [0]
