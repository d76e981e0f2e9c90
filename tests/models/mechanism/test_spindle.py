import math

import numpy as np
import pytest

from fluxmodels.mechanism import Faults, Mechanism, MechanismSettings

MS = 1e6


def spinning(faults=None, **settings):
    mechanism = Mechanism(MechanismSettings(**settings))
    mechanism.insert(0)
    mechanism.set_faults(0, faults or Faults())
    mechanism.set_motor(0, True)
    return mechanism


def index_edges_ms(mechanism, start_ms, end_ms):
    """Rises and falls, as a simulator that sleeps from change to change would see them."""
    edges = {True: [], False: []}
    time_ns = start_ms * MS
    level = mechanism.sensors(time_ns).index
    while (time_ns := mechanism.next_change_ns(time_ns)) and time_ns < end_ms * MS:
        if mechanism.sensors(time_ns).index != level:
            level = not level
            edges[level].append(time_ns / MS)
    return np.array(edges[True]), np.array(edges[False])


@pytest.mark.parametrize(
    ("settings", "faults", "interval_ms"),
    [
        ({}, None, 200),
        ({"rpm": 360}, None, 60_000 / 360),
        ({"speed_error_percent": -1.5}, None, 200 / 0.985),
        ({"wobble_percent": 3}, None, 200),
        ({}, Faults(spindle_speed=0.8), 250),
        ({}, Faults(index_pulses=2), 100),
    ],
)
def test_index_interval(settings, faults, interval_ms):
    rises, _ = index_edges_ms(spinning(faults, **settings), 500, 2000)
    assert len(rises) > 4
    assert np.diff(rises) == pytest.approx(interval_ms, abs=1e-5)


def test_the_first_pulse_comes_half_a_revolution_into_the_ramp_and_later_ones_last_4_ms():
    rises, falls = index_edges_ms(spinning(), 0, 1000)
    assert rises[0] == pytest.approx(math.sqrt(300 * 200))
    assert falls[1:] - rises[1:] == pytest.approx(4, abs=1e-5)


@pytest.mark.parametrize(
    "faults", [Faults(spindle_speed=0), Faults(index_pulses=0), Faults(stuck_index=False)]
)
def test_faults_that_leave_no_index(faults):
    assert not index_edges_ms(spinning(faults), 0, 2000)[0].size


def test_spin_up_and_spin_down():
    mechanism = spinning()
    mechanism.set_motor(1000 * MS, False)
    times_ns = np.array([0, 150, 300, 1000, 1500, 2000, 9000]) * MS
    assert mechanism.spindle.rpm(times_ns) == pytest.approx([0, 150, 300, 300, 150, 0, 0])
    assert mechanism.spindle.turns(9000 * MS) == pytest.approx(0.5 + 0.75 + 3.5 + 2.5)
    assert mechanism.spindle.time_ns_at(8) == math.inf
    assert mechanism.next_change_ns(2000 * MS) is None


def test_a_change_of_speed_takes_its_share_of_the_ramp():
    mechanism = spinning()
    mechanism.set_rpm(1000 * MS, 360)
    assert mechanism.spindle.rpm(np.array([1030, 1060]) * MS) == pytest.approx([330, 360])


def test_speed_is_the_slope_of_the_angle_and_time_is_its_inverse():
    mechanism = spinning(wobble_percent=10)
    mechanism.set_motor(700 * MS, False)
    mechanism.set_motor(900 * MS, True)
    spindle, times_ns = mechanism.spindle, np.arange(1.5, 1500) * MS
    slope_rpm = (spindle.turns(times_ns + 500) - spindle.turns(times_ns - 500)) * 60e6
    assert slope_rpm == pytest.approx(spindle.rpm(times_ns), abs=1e-3)
    assert spindle.time_ns_at(spindle.turns(times_ns)) == pytest.approx(times_ns, abs=1)
    assert spindle.rpm(times_ns).max() == pytest.approx(330, abs=0.1)


def test_without_spin_up_the_speed_is_there_at_once():
    assert spinning(spin_up_ms=0).spindle.turns(100 * MS) == pytest.approx(1)
