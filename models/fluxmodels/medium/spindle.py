"""The angle of the disk against time."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np

from fluxmodels.errors import require_positive, require_range
from fluxmodels.flux import NS_PER_MINUTE, Times

# Times in ns to angles in turns, which never go back. The index is at each whole turn.
Rotation = Callable[[Times], Times]


@dataclass(frozen=True)
class Spindle:
    """A `Rotation` at `rpm`, whose speed swings by the share `wobble` at `wobble_hz`."""

    rpm: float
    _: KW_ONLY
    wobble: float = 0.0
    wobble_hz: float = 5.0
    start_turns: float = 0.0

    def __post_init__(self) -> None:
        require_positive("rpm", self.rpm)
        require_positive("wobble_hz", self.wobble_hz)
        require_range("wobble", self.wobble, 0, 0.5)
        require_range("start_turns", self.start_turns, -1e9, 1e9)

    @property
    def turn_ns(self) -> float:
        return NS_PER_MINUTE / self.rpm

    def __call__(self, times_ns: Times) -> Times:
        radians_per_ns = 2e-9 * math.pi * self.wobble_hz
        lead_ns = self.wobble / radians_per_ns * np.sin(radians_per_ns * times_ns)
        return self.start_turns + (times_ns + lead_ns) / self.turn_ns

    def times_at(self, turns: Times) -> Times:
        """When the disk reaches each angle."""
        times_ns = (turns - self.start_turns) * self.turn_ns
        # Each round shrinks the error by the factor `wobble`, which is at most a half.
        for _ in range(50):
            times_ns = times_ns + (turns - self(times_ns)) * self.turn_ns
        return times_ns
