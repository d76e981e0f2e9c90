import numpy as np
import pytest

from fluxmodels.mechanism import PHASES, Mechanism, MechanismSettings

MS = 1e6


def stepped(shifts, period_ms, **settings):
    """A mechanism that was given `shifts` (+1 inward) from time 0, one every `period_ms`."""
    mechanism = Mechanism(MechanismSettings(**settings))
    phase = mechanism.settings.start_track
    mechanism.set_phases(0, *PHASES[phase % 4])
    for count, shift in enumerate(shifts):
        phase += shift
        mechanism.set_phases(count * period_ms * MS, *PHASES[phase % 4])
    return mechanism


def test_the_phases_go_11_01_00_10_inward():
    mechanism = Mechanism()
    for track, phases in enumerate([(1, 1), (0, 1), (0, 0), (1, 0), (1, 1)]):
        mechanism.set_phases(track * 3 * MS, *phases)
        assert mechanism.stepper.track(track * 3 * MS) == track


@pytest.mark.parametrize("shift", [1, -1])
def test_a_step_takes_2_ms_then_rings_for_12(shift):
    stepper = stepped([shift], 3, start_track=8).stepper
    moved = [(stepper.position_tracks(ms * MS) - 8) * shift for ms in (0, 1, 2, 3.5, 6.5, 14)]
    assert moved == pytest.approx([0, 0.5, 1, 1 + 0.2 * (7 / 8) ** 2, 1 - 0.2 * (5 / 8) ** 2, 1])
    assert [stepper.settled(ms * MS) for ms in (1, 13.99, 14)] == [False, False, True]


@pytest.mark.parametrize("period_ms", [2, 2.5, 3, 6])
def test_no_step_is_lost_at_its_rate_or_slower(period_ms):
    assert stepped([1] * 60 + [-1] * 17, period_ms).stepper.track(1e9) == 43


@pytest.mark.parametrize("period_ms", [0.3, 0.9, 1.7])
def test_steps_too_fast_are_lost_in_fours(period_ms):
    lost = 41 - stepped([1] * 41, period_ms).stepper.track(1e9)
    assert lost > 0
    assert lost % 4 == 0


def test_an_illegal_jump_moves_nothing_and_the_next_step_goes_backward():
    assert stepped([2], 20, start_track=8).stepper.track(1e9) == 8
    assert stepped([2, 1], 20, start_track=8).stepper.track(1e9) == 7


def test_the_end_stops_hold_the_head():
    outer, inner = stepped([-1] * 3, 3).stepper, stepped([1] * 2, 3, start_track=84).stepper
    assert (outer.track(1e9), inner.track(1e9)) == (-2, 85)
    times_ns = np.arange(0, 30, 0.25) * MS
    assert min(map(outer.position_tracks, times_ns)) == -2
    assert max(map(inner.position_tracks, times_ns)) == 85


@pytest.mark.parametrize(("start", "rest"), [(-2, -2), (-1, 0), (1, 0), (2, 2), (83, 84)])
def test_power_on_pulls_the_head_to_the_nearest_detent(start, rest):
    mechanism = Mechanism(MechanismSettings(start_track=start))
    mechanism.set_phases(0, True, True)
    assert mechanism.stepper.track(1e9) == rest


@pytest.mark.parametrize(("settings", "last"), [({}, 1), ({"sensor_last_track": 3}, 3)])
def test_the_sensor_covers_the_outer_tracks(settings, last):
    for track in range(-2, 6):
        sensors = Mechanism(MechanismSettings(start_track=track, **settings)).sensors(0)
        assert sensors.track_zero == (track <= last)


@pytest.mark.parametrize(("start", "shift"), [(1, 1), (2, -1)])
def test_the_sensor_changes_half_way_between_tracks(start, shift):
    mechanism = stepped([shift], 3, start_track=start)
    edge_ns = mechanism.next_change_ns(0)
    assert edge_ns == pytest.approx(MS, abs=1)
    assert mechanism.sensors(edge_ns - 2).track_zero != mechanism.sensors(edge_ns).track_zero
    assert mechanism.next_change_ns(edge_ns) is None
