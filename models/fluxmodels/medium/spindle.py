"""The angle of the disk against time."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np

from fluxmodels.errors import require_positive, require_range
from fluxmodels.flux import NS_PER_MINUTE, Times

# Times in ns to angles in revolutions, which never go back. The index is at each whole number.
Rotation = Callable[[Times], Times]

# Enough to reach rounding error at the greatest wobble.
_NEWTON_STEPS = 6


@dataclass(frozen=True)
class Spindle:
    """A `Rotation` at `rpm`, whose speed swings as a cosine by the share `wobble`."""

    rpm: float
    _: KW_ONLY
    wobble: float = 0.0
    wobble_hz: float = 5.0
    start_turns: float = 0.0
    wobble_phase_rad: float = 0.0

    def __post_init__(self) -> None:
        require_positive("rpm", self.rpm)
        require_positive("wobble_hz", self.wobble_hz)
        require_range("wobble", self.wobble, 0, 0.5)
        require_range("start_turns", self.start_turns, -1e9, 1e9)

    @property
    def turn_ns(self) -> float:
        return NS_PER_MINUTE / self.rpm

    def __call__(self, times_ns: Times) -> Times:
        swing = np.sin(self._phase_rad(times_ns)) - math.sin(self.wobble_phase_rad)
        lead_ns = self.wobble / (2e-9 * math.pi * self.wobble_hz) * swing
        return self.start_turns + (times_ns + lead_ns) / self.turn_ns

    def relative_speed(self, times_ns: Times) -> Times:
        return 1 + self.wobble * np.cos(self._phase_rad(times_ns))

    def times_at(self, turns: Times) -> Times:
        """When the disk reaches each angle."""
        times_ns = (turns - self.start_turns) * self.turn_ns
        for _ in range(_NEWTON_STEPS if self.wobble else 0):
            short_ns = (turns - self(times_ns)) * self.turn_ns
            times_ns = times_ns + short_ns / self.relative_speed(times_ns)
        return times_ns

    def _phase_rad(self, times_ns: Times) -> Times:
        return 2e-9 * math.pi * self.wobble_hz * times_ns + self.wobble_phase_rad
