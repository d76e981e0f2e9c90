"""What an amplifier drives into the heads."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fluxmodels.flux import Times


@dataclass(frozen=True, eq=False)
class HeadCurrent:
    """Piece `i` lasts from `edges_ns[i]` to `edges_ns[i + 1]`, on the head of `side[i]`.

    `write_ma` is positive in the first half of the winding, negative in the second and 0 when off.
    """

    edges_ns: Times
    write_ma: NDArray[np.float64]
    erase: NDArray[np.bool_]
    side: NDArray[np.int64]

    @property
    def reversals_ns(self) -> Times:
        return self.edges_ns[1:-1][self.write_ma[1:] * self.write_ma[:-1] < 0]

    @property
    def write_spans_ns(self) -> list[tuple[float, float]]:
        return self.spans_ns(self.write_ma != 0)

    @property
    def erase_spans_ns(self) -> list[tuple[float, float]]:
        return self.spans_ns(self.erase)

    def spans_ns(self, chosen: NDArray[np.bool_]) -> list[tuple[float, float]]:
        """Start and stop of each unbroken run of the chosen pieces."""
        changes = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
        return [(start, stop) for start, stop in self.edges_ns[changes].reshape(-1, 2).tolist()]
