"""The whole mechanism: its moving parts, the disk, the faults and the four sensors."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from fluxmodels.mechanism.motor import SpindleMotor
from fluxmodels.mechanism.settings import Faults, MechanismSettings, require_rpm
from fluxmodels.mechanism.solenoid import Solenoid
from fluxmodels.mechanism.stepper import Stepper
from fluxmodels.mechanism.timeline import Timeline


@dataclass(frozen=True)
class Sensors:
    """What the sensors report, true when active. With no disk, light reaches the index sensor."""

    track_zero: bool
    index: bool
    disk_in: bool
    write_protected: bool


class _Condition(NamedTuple):
    rpm: float
    faults: Faults
    motor_on: bool = False
    disk_in: bool = False
    write_protected: bool = False


class Mechanism:
    """Starts at time 0, at rest and empty. Commands come in time order; queries take any time.

    Nothing runs in the background: `next_change_ns` says when to look at the sensors again.
    """

    def __init__(self, settings: MechanismSettings | None = None) -> None:
        self.settings = settings or MechanismSettings()
        self.stepper = Stepper(self.settings)
        self.spindle = SpindleMotor(self.settings)
        self.solenoid = Solenoid(self.settings)
        self._conditions = Timeline(_Condition(self.settings.rpm, Faults()))

    def set_phases(self, time_ns: float, phase1: bool, phase2: bool) -> None:
        self.stepper.drive(time_ns, phase1, phase2)

    def set_head_load(self, time_ns: float, energised: bool) -> None:
        self.solenoid.drive(time_ns, energised)

    def set_motor(self, time_ns: float, on: bool) -> None:
        self._enter(time_ns, self._latest._replace(motor_on=on))

    def set_rpm(self, time_ns: float, rpm: float) -> None:
        require_rpm(rpm)
        self._enter(time_ns, self._latest._replace(rpm=rpm))

    def set_faults(self, time_ns: float, faults: Faults) -> None:
        """Replace the faults in force; `Faults()` mends them all."""
        self._enter(time_ns, self._latest._replace(faults=faults))

    def insert(self, time_ns: float, *, write_protected: bool = False) -> None:
        self._enter(time_ns, self._latest._replace(disk_in=True, write_protected=write_protected))

    def eject(self, time_ns: float) -> None:
        self._enter(time_ns, self._latest._replace(disk_in=False, write_protected=False))

    def head_on_disk(self, time_ns: float) -> bool:
        return self._conditions.at(time_ns)[0].disk_in and self.solenoid.loaded(time_ns)

    def sensors(self, time_ns: float) -> Sensors:
        now = self._conditions.at(time_ns)[0]
        faults = now.faults
        at_hole = self.spindle.index_hole(time_ns, faults.index_pulses)[0]
        return Sensors(
            _sensed(self.stepper.on_sensor(time_ns), faults.stuck_track_zero),
            _sensed(at_hole or not now.disk_in, faults.stuck_index),
            _sensed(now.disk_in, faults.stuck_disk_in),
            _sensed(now.write_protected, faults.stuck_write_protected),
        )

    def next_change_ns(self, time_ns: float) -> int | None:
        """The first whole nanosecond at which a sensor may differ, if no command comes first."""
        holes = self._conditions.at(time_ns)[0].faults.index_pulses
        edge_ns = min(
            self.stepper.next_sensor_edge_ns(time_ns), self.spindle.index_hole(time_ns, holes)[1]
        )
        return None if edge_ns == math.inf else math.floor(max(edge_ns, time_ns)) + 1

    @property
    def _latest(self) -> _Condition:
        return self._conditions.states[-1]

    def _enter(self, time_ns: float, condition: _Condition) -> None:
        self._conditions.append(time_ns, condition)
        rpm = condition.rpm * condition.faults.spindle_speed
        self.spindle.drive(time_ns, rpm if condition.motor_on else 0)


def _sensed(truth: bool, stuck: bool | None) -> bool:
    return bool(truth if stuck is None else stuck)
