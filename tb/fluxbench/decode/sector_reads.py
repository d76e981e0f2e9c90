"""Decides when a read of a data field is good.

One wrong read in 65,536 passes a 16-bit check, so enough tries would pass anything. A read is
therefore checked only if few of its pulses are marginal or it has been repeated, and the number of
checks is limited.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain, product
from operator import attrgetter

import numpy as np

from fluxbench.decode.fields import TrackField
from fluxbench.decode.settings import Framing
from fluxbench.decode.voting import merge_reads
from fluxmodels.codes import CELLS_PER_BYTE
from fluxmodels.tracks.layout import FieldCheck, Layout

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
    mark: int | None
    field: TrackField
    good: bool
    marginal: int


class SectorReads:
    """All the reads of one sector. `copies` are the good ones, each different.

    Without `limit_checks`, every read is checked, as it is by a controller that never retries.
    A `guard` takes the place of that limit, and must agree to each read that passes.
    """

    def __init__(
        self,
        layout: Layout,
        size: int,
        *,
        limit_checks: bool,
        guard: Callable[[TrackField], bool] | None = None,
    ) -> None:
        self.size = size
        self.copies: list[DataRead] = []
        self._best_bad: dict[bool, list[DataRead]] = {False: [], True: []}  # by whether backward
        self.check: FieldCheck | None = None
        self.checked: set[bytes] = set()
        self._layout = layout
        self._limit_checks = limit_checks and not guard
        self._guard = guard
        self._times_read: Counter[bytes] = Counter()

    @property
    def best(self) -> DataRead | None:
        """The first good copy, or else the read with the fewest marginal pulses."""
        bad = min(chain(*self._best_bad.values()), key=_MARGINAL, default=None)
        return self.copies[0] if self.copies else bad

    def resize(self, size: int) -> None:
        """Forgets the bad reads, but not the checks that they have used up."""
        self.size = size
        self._best_bad = {False: [], True: []}

    def passes_at(self, field: TrackField, length: int, check: FieldCheck) -> bool:
        """Checks the field as if it had another length. That counts as a marginal read."""
        content = field.content[:length]
        admitted = check.width >= _STRONG_CHECK_BITS or self._spend_a_check(content)
        return admitted and len(content) == length and check.verify(self._layout.prefix + content)

    def add(self, field: TrackField, checks: tuple[FieldCheck, ...]) -> DataRead:
        marginal = _count_marginal(field, min(map(self._length, checks)))
        good = any(self._passes(field, check, marginal) for check in checks)
        copy = self._read_of(field, good, marginal)
        if not good:
            alike = self._best_bad[field.setting.framing is Framing.BACKWARD]
            if all(known.field.content != field.content for known in alike):
                alike[:] = sorted([*alike, copy], key=_MARGINAL)[:MAX_MERGES]
        elif all((known.data, known.mark) != (copy.data, copy.mark) for known in self.copies):
            self.copies.append(copy)
        return copy

    def try_merging(self, checks: tuple[FieldCheck, ...]) -> None:
        """The last resort. Only a merged read with no violation of the code is checked."""
        for count, check in product(range(1, MAX_MERGES + 1), checks):
            length = self._length(check)
            best = sorted(chain(*(bad[:count] for bad in self._best_bad.values())), key=_MARGINAL)
            whole = [bad.field for bad in best if len(bad.field.cells) >= CELLS_PER_BYTE * length]
            field = merge_reads(whole, length) if whole and not self.copies else None
            if field and not field.violations(length) and self._passes(field, check, marginal=0):
                self.copies.append(self._read_of(field, True, best[0].marginal))

    def _length(self, check: FieldCheck) -> int:
        return self._layout.data_start + self.size + check.size

    def _read_of(self, field: TrackField, good: bool, marginal: int) -> DataRead:
        mark, data = self._layout.mark_and_data(field.content, self.size)
        return DataRead(data, mark, field, good, marginal)

    def _passes(self, field: TrackField, check: FieldCheck, marginal: int) -> bool:
        length = self._length(check)
        content = field.content[:length]
        weak = check.width < _STRONG_CHECK_BITS
        if len(content) < length or (weak and not self._admits(content, marginal)):
            return False
        passed = check.verify(self._layout.prefix + content) and (
            not self._guard or self._guard(field)
        )
        if passed:
            self.check = check
        return passed

    def _admits(self, content: bytes, marginal: int) -> bool:
        if not (marginal and self._limit_checks) or content in self.checked:
            return True
        self._times_read[content] += 1
        eligible = marginal <= MAX_MARGINAL or self._times_read[content] > 1
        return eligible and self._spend_a_check(content)

    def _spend_a_check(self, content: bytes) -> bool:
        if len(self.checked) < MAX_CHECKS:
            self.checked.add(content)
        return content in self.checked


def _count_marginal(field: TrackField, byte_count: int) -> int:
    errors = field.errors[: 8 * byte_count]
    # An error is held until the next pulse, and must count once.
    at_edge = (np.abs(errors[1:]) > _EDGE_WINDOWS) & (errors[1:] != errors[:-1])
    return _MARGINAL_PER_VIOLATION * field.violations(byte_count) + int(np.count_nonzero(at_edge))
