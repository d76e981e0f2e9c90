"""What an amplifier drives into the heads."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fluxmodels.flux import Times


@dataclass(frozen=True, eq=False)
class Slew:
    """How the current in the winding lags its driver, in square waves of several intervals.

    delay_ns:  from the driver's reversal until the current passes zero.
    share:     how much of the driver's current it reaches before the next reversal.
    rise_ns:   from 10 % to 90 % of a reversal, at the longest interval.
    """

    intervals_ns: Times
    delay_ns: Times
    share: NDArray[np.float64]
    rise_ns: float


@dataclass(frozen=True, eq=False)
class HeadCurrent:
    """Piece `i` lasts from `edges_ns[i]` to `edges_ns[i + 1]`, on the head of `side[i]`.

    `write_ma` is positive in the first half of the winding, negative in the second and 0 when off.
    Without `slew`, the winding follows it at once.
    """

    edges_ns: Times
    write_ma: NDArray[np.float64]
    erase: NDArray[np.bool_]
    side: NDArray[np.int64]
    erase_ma: NDArray[np.float64] | None = None
    slew: Slew | None = None

    @property
    def reversals_ns(self) -> Times:
        return self.edges_ns[1:-1][self.write_ma[1:] * self.write_ma[:-1] < 0]

    @property
    def write_spans_ns(self) -> list[tuple[float, float]]:
        return self.spans_ns(self.write_ma != 0)

    @property
    def erase_spans_ns(self) -> list[tuple[float, float]]:
        return self.spans_ns(self.erase)

    def in_winding(self) -> "HeadCurrent":
        """The current that records: each reversal late, and each piece as high as it gets."""
        reversals_ns, slew = self.reversals_ns, self.slew
        if slew is None or not len(reversals_ns):
            return self
        intervals_ns = np.diff(reversals_ns, prepend=-np.inf, append=np.inf)
        delays_ns = np.interp(intervals_ns[:-1], slew.intervals_ns, slew.delay_ns)
        edges_ns = self.edges_ns + np.interp(self.edges_ns, reversals_ns, delays_ns)
        lasts_ns = intervals_ns[np.searchsorted(reversals_ns, self.edges_ns[:-1], "right")]
        write_ma = self.write_ma * np.interp(lasts_ns, slew.intervals_ns, slew.share)
        return replace(self, edges_ns=np.maximum.accumulate(edges_ns), write_ma=write_ma, slew=None)

    def spans_ns(self, chosen: NDArray[np.bool_]) -> list[tuple[float, float]]:
        """Start and stop of each unbroken run of the chosen pieces."""
        changes = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
        return [(start, stop) for start, stop in self.edges_ns[changes].reshape(-1, 2).tolist()]
