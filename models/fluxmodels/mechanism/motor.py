"""The spindle motor and the index hole."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fluxmodels.flux import NS_PER_MINUTE
from fluxmodels.mechanism.settings import NS_PER_MS, MechanismSettings
from fluxmodels.mechanism.timeline import Timeline
from fluxmodels.medium import Spindle


class _Ramp(NamedTuple):
    """From `turns` and `speed`, a change for `length_ns`, then `goal` revolutions per ns."""

    turns: Any
    speed: Any
    goal: Any
    length_ns: Any

    @property
    def slope(self) -> Any:
        return (self.goal - self.speed) / np.where(self.length_ns > 0, self.length_ns, np.inf)

    def speed_after(self, elapsed_ns: Any) -> Any:
        ramping = elapsed_ns < self.length_ns
        return np.where(ramping, self.speed + self.slope * elapsed_ns, self.goal)

    def turns_after(self, elapsed_ns: Any) -> Any:
        ramp_ns = np.minimum(elapsed_ns, self.length_ns)
        on_ramp = (self.speed + self.slope * ramp_ns / 2) * ramp_ns
        return self.turns + on_ramp + self.goal * (elapsed_ns - ramp_ns)

    def elapsed_ns_at(self, turns: Any) -> Any:
        ahead = np.maximum(turns - self.turns, 0)
        on_ramp = np.minimum(ahead, (self.speed + self.goal) / 2 * self.length_ns)
        arrival = np.sqrt(np.maximum(self.speed**2 + 2 * self.slope * on_ramp, 0))
        with np.errstate(divide="ignore", invalid="ignore"):
            ramp_ns = np.where(on_ramp > 0, 2 * on_ramp / (self.speed + arrival), 0)
            return ramp_ns + np.where(ahead > on_ramp, (ahead - on_ramp) / self.goal, 0)


class SpindleMotor:
    """Speeds a `Spindle` up and down at steady rates. It wobbles once a revolution, as from runout.

    Angles are in revolutions, and the index hole's leading edge passes at each whole number.
    The public queries take a number or an array, and give the same.
    """

    def __init__(self, settings: MechanismSettings) -> None:
        self._settings = settings
        # Runout follows the angle, so this spindle's clock is the motor's count of revolutions.
        self._spindle = Spindle(NS_PER_MINUTE, wobble=settings.wobble_percent / 100, wobble_hz=1e9)
        start = self._spindle.times_at(np.array(settings.start_degrees / 360))
        self._ramps = Timeline(_Ramp(start, 0.0, 0.0, 0.0))

    def drive(self, time_ns: float, rpm: float) -> None:
        """Head for a nominal speed, on which the speed error comes."""
        ramp, elapsed_ns = self._ramps.at(time_ns)
        per_rpm = (1 + self._settings.speed_error_percent / 100) / NS_PER_MINUTE
        speed, goal = float(ramp.speed_after(elapsed_ns)), rpm * per_rpm
        if goal == ramp.goal:
            return
        full_ms = self._settings.spin_up_ms if goal > speed else self._settings.spin_down_ms
        length_ns = abs(goal - speed) / (self._settings.rpm * per_rpm) * full_ms * NS_PER_MS
        self._ramps.append(time_ns, _Ramp(ramp.turns_after(elapsed_ns), speed, goal, length_ns))

    def turns(self, time_ns: ArrayLike) -> Any:
        ramp, elapsed_ns = self._ramp_at(time_ns)
        return self._spindle(ramp.turns_after(elapsed_ns))

    def rpm(self, time_ns: ArrayLike) -> Any:
        ramp, elapsed_ns = self._ramp_at(time_ns)
        wobble = self._spindle.relative_speed(ramp.turns_after(elapsed_ns))
        return ramp.speed_after(elapsed_ns) * wobble * NS_PER_MINUTE

    def time_ns_at(self, turns: ArrayLike) -> Any:
        """When the disk reaches an angle, as it is driven now; infinity if it stops short."""
        steady = self._spindle.times_at(np.asarray(turns, float))
        ramp, start_ns = self._pick([ramp.turns for ramp in self._ramps.states], steady, "left")
        return start_ns + ramp.elapsed_ns_at(steady)

    def index_hole(self, time_ns: float, holes: int) -> tuple[bool, float]:
        """Whether one of `holes` evenly spaced holes is at the sensor, and when that changes."""
        if not holes:
            return False, math.inf
        passed, beyond = divmod(float(self.turns(time_ns)), 1 / holes)
        width = self._settings.index_hole_degrees / 360
        lit = beyond < width
        return lit, float(self.time_ns_at(passed / holes + (width if lit else 1 / holes)))

    def _ramp_at(self, time_ns: ArrayLike) -> tuple[_Ramp, Any]:
        times_ns = np.maximum(time_ns, 0.0)
        ramp, start_ns = self._pick(self._ramps.times_ns, times_ns, "right")
        return ramp, times_ns - start_ns

    def _pick(self, starts: list[float], wanted: Any, side: Any) -> tuple[_Ramp, Any]:
        index = np.maximum(np.searchsorted(starts, wanted, side) - 1, 0)
        fields = np.array(self._ramps.states).T[:, index]
        return _Ramp(*fields), np.array(self._ramps.times_ns)[index]
