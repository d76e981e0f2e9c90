import math
from dataclasses import fields, replace

import pytest

from fluxmodels.errors import InputError
from fluxmodels.mechanism import Faults, Mechanism, MechanismSettings, Sensors

MS = 1e6


def test_the_sensors_follow_the_disk_and_remember_the_past():
    mechanism = Mechanism(MechanismSettings(start_track=40))
    mechanism.insert(10, write_protected=True)
    mechanism.eject(20)
    mechanism.insert(30)
    empty = Sensors(track_zero=False, index=True, disk_in=False, write_protected=False)
    assert mechanism.sensors(0) == mechanism.sensors(20) == empty
    assert mechanism.sensors(10) == Sensors(False, False, True, True)
    assert mechanism.sensors(30) == Sensors(False, False, True, False)


@pytest.mark.parametrize("sensor", [field.name for field in fields(Sensors)])
@pytest.mark.parametrize("level", [False, True])
def test_a_sensor_sticks_alone_and_can_be_mended(sensor, level):
    mechanism = Mechanism()
    mechanism.set_faults(10, Faults(**{f"stuck_{sensor}": level}))
    mechanism.set_faults(20, Faults())
    assert mechanism.sensors(10) == replace(mechanism.sensors(0), **{sensor: level})
    assert mechanism.sensors(20) == mechanism.sensors(0)


def test_the_head_lands_in_35_ms_and_lifts_in_10():
    mechanism = Mechanism()
    mechanism.insert(0)
    mechanism.set_head_load(0, True)
    mechanism.set_head_load(20 * MS, True)
    mechanism.set_head_load(100 * MS, False)
    landed = [mechanism.head_on_disk(ms * MS) for ms in (34.9, 35, 109.9, 110)]
    assert landed == [False, True, True, False]


def test_a_loaded_head_touches_nothing_in_an_empty_drive():
    mechanism = Mechanism()
    mechanism.set_head_load(0, True)
    assert mechanism.solenoid.loaded(50 * MS)
    assert not mechanism.head_on_disk(50 * MS)


@pytest.mark.parametrize(
    ("kind", "setting", "message"),
    [
        (MechanismSettings, {"start_track": -3}, "start_track is -3; it must be from -2 to 85"),
        (MechanismSettings, {"start_track": 1.5}, "start_track is 1.5; it must be a whole"),
        (MechanismSettings, {"move_ms": 0}, "move_ms is 0; it must be from 0.1 to 100"),
        (MechanismSettings, {"spin_up_ms": math.nan}, "spin_up_ms is nan; it must be from 0"),
        (MechanismSettings, {"sensor_last_track": 4}, "is 4; it must be from 0 to 3"),
        (MechanismSettings, {"rpm": 330}, "rpm is 330; it must be 300 or 360"),
        (Faults, {"spindle_speed": -1}, "spindle_speed is -1; it must be from 0 to 1"),
        (Faults, {"index_pulses": 3}, "index_pulses is 3; it must be 0, 1 or 2"),
    ],
)
def test_an_impossible_setting_is_refused_with_its_range(kind, setting, message):
    with pytest.raises(InputError, match=message):
        kind(**setting)


def test_a_command_cannot_go_back_in_time():
    mechanism = Mechanism()
    mechanism.insert(100)
    with pytest.raises(InputError, match="time_ns is 99; it must be from 100"):
        mechanism.eject(99)
