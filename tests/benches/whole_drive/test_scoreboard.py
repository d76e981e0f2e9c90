"""The scoreboard of the whole drive, fed by hand: it must fail whenever it should."""

import pytest
from pyuvm import uvm_root

from fluxbench.benches import CATALOGUE
from fluxbench.benches.whole_drive import requests as ask
from fluxbench.benches.whole_drive.environment import short_tracks
from fluxbench.benches.whole_drive.observations import Changed, DataField
from fluxbench.benches.whole_drive.scoreboard import Scoreboard
from fluxbench.runner.result import Result
from fluxbench.runner.verdicts import Conformance
from fluxbench.whole_drive.design import DriveDesign
from fluxbench.whole_drive.sector_controller import CommandResult, Status
from fluxmodels.tracks import SectorSpec

DATA = bytes(range(128))
ONE_BIT_WRONG = b"\x01" + DATA[1:]
FORMAT = ask.FormatSectors((SectorSpec(0, 0, 1, DATA),), precompensate=False)
READ = ask.Read(0, 0, 1)
THIS_TRACK = Changed(frozenset([(0, 0)]))
WRITTEN = (DataField(True, DATA), CommandResult(Status.GOOD))
READ_BACK = (DataField(False, DATA), CommandResult(Status.GOOD, DATA), Changed())


def feed(board, request, *seen):
    board.requested.write(request)
    for observation in seen:
        board.observed.write(observation)


@pytest.fixture
def board():
    """Of a drive that is ready, with one sector formatted."""
    uvm_root().clear_children()
    board = Scoreboard("scoreboard", None, DriveDesign(short_tracks("ibm.720", 1), "bh6626fs"))
    for request in (ask.Supply(5), ask.Insert("first", protected=False), ask.SpinUp()):
        feed(board, request, Changed())
    feed(board, FORMAT, *WRITTEN, THIS_TRACK)
    return board


def test_fails_until_a_sector_has_been_compared(board):
    with pytest.raises(AssertionError, match="nothing compared"):
        board.check_phase()
    feed(board, READ, *READ_BACK)
    board.check_phase()


@pytest.mark.parametrize(
    "seen",
    [
        DataField(False, ONE_BIT_WRONG),
        CommandResult(Status.GOOD, ONE_BIT_WRONG),
        CommandResult(Status.GOOD, DATA, deleted=True),
        CommandResult(Status.BAD_CRC),
        THIS_TRACK,
    ],
)
def test_fails_on_a_mismatch(board, seen):
    with pytest.raises(AssertionError, match="mismatch in Read"):
        feed(board, READ, seen)


def test_fails_on_stale_data(board):
    rewrite = ask.Write(SectorSpec(0, 0, 1, ONE_BIT_WRONG), precompensate=False)
    feed(board, rewrite, DataField(True, ONE_BIT_WRONG), CommandResult(Status.GOOD), THIS_TRACK)
    with pytest.raises(AssertionError, match="mismatch in Read"):
        feed(board, READ, *READ_BACK)


def test_fails_on_a_write_that_lands_on_the_other_side(board):
    with pytest.raises(AssertionError, match="mismatch in Format"):
        feed(board, FORMAT, *WRITTEN, Changed(frozenset([(0, 1)])))


@pytest.mark.parametrize(
    "obstacle", [ask.Insert("first", protected=True), ask.Select(False), ask.Supply(3.3)]
)
def test_fails_on_a_write_that_should_have_been_refused(board, obstacle):
    feed(board, obstacle, Changed())
    with pytest.raises(AssertionError, match="mismatch in Format"):
        feed(board, FORMAT, *WRITTEN, THIS_TRACK)


def test_fails_on_a_prediction_left_over(board):
    feed(board, READ, *READ_BACK)
    feed(board, READ, *READ_BACK[1:])
    with pytest.raises(AssertionError, match="predicted but never seen"):
        board.check_phase()


def test_fails_on_an_observation_left_over(board):
    with pytest.raises(AssertionError, match="seen but never predicted"):
        feed(board, READ, *READ_BACK, READ_BACK[0])


def test_a_regression_fails_on_an_empty_bin_unless_it_is_excluded():
    hits = {"fault": {"dropout": 1}}
    cases = CATALOGUE.cases_of("drive")
    run = Conformance(CATALOGUE, [Result(case.name, 1, True, coverage=hits) for case in cases])
    empty = {(each.point, each.name) for each in run.empty_bins}
    assert not run.passed
    assert ("fault", "protected") in empty
    assert not empty & {("fault", "dropout"), ("pre-compensation", "fm on")}
