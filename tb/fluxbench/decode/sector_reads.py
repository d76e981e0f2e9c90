"""Decides when a read of a data field is good.

One wrong read in 65,536 passes a 16-bit check, so enough tries would pass anything. A read is
therefore checked only if few of its pulses are marginal or it has been repeated, and the number of
checks is limited.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import chain, product
from operator import attrgetter

import numpy as np

from fluxbench.decode.fields import TrackField
from fluxbench.decode.settings import Framing
from fluxbench.decode.voting import merge_reads
from fluxmodels.codes import CELLS_PER_BYTE, Crc
from fluxmodels.tracks import Layout

# Different marginal reads of one sector that are ever tested against a 16-bit check.
MAX_CHECKS = 8
# With more marginal pulses, a read is checked only once a second read has given the same bytes.
MAX_MARGINAL = 12
# Merges of the best one, two, three ... reads from each direction are checked as well.
MAX_MERGES = 4
_STRONG_CHECK_BITS = 32
# A pulse this far from its window's centre may belong to the next window.
_EDGE_WINDOWS = 0.45
# A violation of the code nearly always means a wrong bit; a pulse at the edge only may.
_MARGINAL_PER_VIOLATION = 8
_MARGINAL = attrgetter("marginal")


@dataclass(frozen=True)
class DataRead:
    """One read of a sector's data. `marginal` counts pulses near a window's edge."""

    data: bytes
    mark: int
    field: TrackField
    good: bool
    marginal: int


class SectorReads:
    """All the reads of one sector. `copies` are the good ones, each different.

    Without `limit_checks`, every read is checked, as it is by a controller that never retries.
    """

    def __init__(self, layout: Layout, size: int, *, limit_checks: bool) -> None:
        self.copies: list[DataRead] = []
        self._best_bad: dict[bool, list[DataRead]] = {False: [], True: []}  # by whether backward
        self.check: Crc | None = None
        self.checked: set[bytes] = set()
        self._layout = layout
        self._size = size
        self._limit_checks = limit_checks
        self._times_read: Counter[bytes] = Counter()

    @property
    def best(self) -> DataRead | None:
        """The first good copy, or else the read with the fewest marginal pulses."""
        bad = min(chain(*self._best_bad.values()), key=_MARGINAL, default=None)
        return self.copies[0] if self.copies else bad

    def add(self, field: TrackField, checks: tuple[Crc, ...]) -> DataRead:
        body = field.content[: 1 + self._size]
        marginal = _count_marginal(field, len(body) + min(check.size for check in checks))
        good = any(self._passes(field, check, marginal) for check in checks)
        copy = DataRead(body[1:], body[0], field, good, marginal)
        if not good:
            alike = self._best_bad[field.setting.framing is Framing.BACKWARD]
            if all(known.field.content != field.content for known in alike):
                alike[:] = sorted([*alike, copy], key=_MARGINAL)[:MAX_MERGES]
        elif all((known.data, known.mark) != (copy.data, copy.mark) for known in self.copies):
            self.copies.append(copy)
        return copy

    def try_merging(self, checks: tuple[Crc, ...]) -> None:
        """The last resort. Only a merged read with no violation of the code is checked."""
        for count, check in product(range(1, MAX_MERGES + 1), checks):
            length = 1 + self._size + check.size
            best = sorted(chain(*(bad[:count] for bad in self._best_bad.values())), key=_MARGINAL)
            whole = [bad.field for bad in best if len(bad.field.cells) >= CELLS_PER_BYTE * length]
            field = merge_reads(whole, length) if whole and not self.copies else None
            if field and not field.violations(length) and self._passes(field, check, marginal=0):
                body = field.content[: 1 + self._size]
                self.copies.append(DataRead(body[1:], body[0], field, True, best[0].marginal))

    def _passes(self, field: TrackField, check: Crc, marginal: int) -> bool:
        length = 1 + self._size + check.size
        content = field.content[:length]
        weak = check.width < _STRONG_CHECK_BITS
        if len(content) < length or (weak and not self._admits(content, marginal)):
            return False
        passed = check.verify(self._layout.prefix + content)
        if passed:
            self.check = check
        return passed

    def _admits(self, content: bytes, marginal: int) -> bool:
        if not (marginal and self._limit_checks) or content in self.checked:
            return True
        self._times_read[content] += 1
        eligible = marginal <= MAX_MARGINAL or self._times_read[content] > 1
        if eligible and len(self.checked) < MAX_CHECKS:
            self.checked.add(content)
        return content in self.checked


def _count_marginal(field: TrackField, byte_count: int) -> int:
    errors = field.errors[: 8 * byte_count]
    # An error is held until the next pulse, and must count once.
    at_edge = (np.abs(errors[1:]) > _EDGE_WINDOWS) & (errors[1:] != errors[:-1])
    return _MARGINAL_PER_VIOLATION * field.violations(byte_count) + int(np.count_nonzero(at_edge))
