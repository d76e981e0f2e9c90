"""No Am9582 row passes at a clock that the board tops do not reach."""

import pytest

from fluxbench.benches import CATALOGUE
from fluxbench.benches.am9582.board_clocks import BOARD_CLOCKS_MHZ, check_clocks
from fluxbench.benches.am9582.testbench import am9582_case
from fluxbench.runner.run import Run
from fluxbench.simulators.rtl import rtl_designs


def result_at(*clocks_mhz):
    run = Run(CATALOGUE.select(["am9582.rll"], regression=False)[0], 1, None)
    for run.clock_mhz in clocks_mhz:
        run.check("am9582.rll", True, "")
    return run.result


@pytest.mark.parametrize("clocks_mhz", [(None,), (96.1,), (480, 96)])
def test_row_at_an_unknown_or_faster_clock_fails_its_case(clocks_mhz):
    with pytest.raises(AssertionError, match=r"am9582\.rll was recorded"):
        check_clocks(result_at(*clocks_mhz))
    check_clocks(result_at(32, 96))


def test_every_case_has_that_check():
    (checked,) = am9582_case()(result_at).cases
    unchecked = [
        case.name
        for case in CATALOGUE.cases_of("am9582")
        if case.function.__code__ is not checked.function.__code__
    ]
    assert not unchecked


def test_synthesis_holds_the_default_chip_to_that_clock():
    assert rtl_designs()["am9582"].synthesis["am9582"]["least_mhz"] >= max(BOARD_CLOCKS_MHZ)
