"""The magnetization round one track."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

# Smaller steps are far below the noise; keeping them would grow a track with every rewrite.
_LEAST_STEP = 0.005
# A full reversal is a step of 2, and the edge of a blank stretch a step of 1.
FLUX_STEP = 0.75


@dataclass(frozen=True, eq=False)
class Magnetization:
    """From `angles[i]` (revolutions, ascending in 0 to 1) on, the level is `levels[i]` (-1 to 1).

    The last level runs on through the index. `spreads[i]` is the width of step `i` over the
    medium's own. The default is a blank track.
    """

    angles: Values = field(default_factory=lambda: np.zeros(1))
    levels: Values = field(default_factory=lambda: np.zeros(1))
    spreads: Values = field(default_factory=lambda: np.ones(1))

    @classmethod
    def from_reversals(cls, angles: Values) -> "Magnetization":
        if not len(angles):
            return cls()
        levels = np.where(np.arange(len(angles)) % 2, -1.0, 1.0)
        if len(angles) % 2:
            # An odd count cannot close a circle: the stretch across the index stays blank.
            levels[-1] = 0
        return cls(angles, levels, np.ones(len(angles)))

    @property
    def reversals(self) -> Values:
        return self.angles[np.abs(self.levels - np.roll(self.levels, 1)) >= FLUX_STEP]

    def steps_between(self, start: float, stop: float) -> tuple[Values, Values, Values]:
        """Angle, height and spread of each step in an arc, which may pass the index."""
        angles, chosen = [], []
        for revolution in range(math.floor(start), math.floor(stop) + 1):
            first, last = np.searchsorted(self.angles, [start - revolution, stop - revolution])
            angles.append(self.angles[first:last] + revolution)
            chosen.append(np.arange(first, last))
        index = np.concatenate(chosen)
        heights = self.levels[index] - self.levels[index - 1]
        return np.concatenate(angles), heights, self.spreads[index]

    def overlaid(
        self,
        edges: Values,
        *,
        limit: float = 1.0,
        keep: Values | float = 1.0,
        add: Values | float = 0.0,
        spread: Values | float = 1.0,
    ) -> "Magnetization":
        """Between each pair of `edges`, the level becomes `clip(level, limit) * keep + add`."""
        keeps, adds, spreads = (np.broadcast_to(x, len(edges) - 1) for x in (keep, add, spread))
        track = self
        for revolution in range(math.floor(edges[0]), math.ceil(edges[-1])):
            local = np.clip(edges - revolution, 0, 1)
            angles = np.union1d(track.angles, local % 1)
            old = np.searchsorted(track.angles, angles, "right") - 1
            levels, new_spreads = track.levels[old], track.spreads[old]
            piece = np.searchsorted(local, angles, "right") - 1
            inside = (piece >= 0) & (piece < len(keeps))
            piece = piece[inside]
            levels[inside] = np.clip(levels[inside], -limit, limit) * keeps[piece] + adds[piece]
            is_edge = angles[inside] == local[piece]
            new_spreads[inside] = np.where(is_edge, spreads[piece], new_spreads[inside])
            kept = np.abs(levels - np.roll(levels, 1)) >= _LEAST_STEP
            kept[0] |= not kept.any()
            track = Magnetization(angles[kept], levels[kept], new_spreads[kept])
        return track
