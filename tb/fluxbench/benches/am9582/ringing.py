"""Read pulses whose edges bounce, as at the end of a badly terminated cable."""

from dataclasses import dataclass

import numpy as np

from fluxmodels.flux import Times

# Switching characteristics 37 and 38.
SHORTEST_LEVEL_NS = 15
KINDS = ("clean", "leading", "trailing", "both")


@dataclass(frozen=True)
class Ringing:
    """A pulse is high for `high_ns`, with so many bounces before and after that.

    Each level of a bounce lasts from 15 ns to `longest_level_ns`.
    """

    high_ns: float
    leading: int = 0
    trailing: int = 0
    longest_level_ns: float = SHORTEST_LEVEL_NS

    @property
    def kind(self) -> str:
        return KINDS[bool(self.leading) + 2 * bool(self.trailing)]

    def edges_ns(self, pulses_ns: Times, rng: np.random.Generator) -> Times:
        """Every change of the line's level, where each pulse first rises at its own time."""
        shape = (len(pulses_ns), 2 * (self.leading + self.trailing + 1))
        levels_ns = rng.uniform(SHORTEST_LEVEL_NS, self.longest_level_ns, shape)
        levels_ns[:, 0] = 0
        levels_ns[:, 1 + 2 * self.leading] = self.high_ns
        edges_ns: Times = (pulses_ns[:, None] + levels_ns.cumsum(axis=1)).ravel()
        return edges_ns


CLEAN = Ringing(high_ns=40)
