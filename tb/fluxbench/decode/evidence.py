"""Decides when a read of a data field is good.

One wrong read in 65,536 passes a 16-bit check, so enough tries would pass anything. A read is
therefore put to such a check only if it looks sound or has been repeated, and only so many are.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import chain, product
from operator import attrgetter

import numpy as np

from fluxbench.decode.fields import Field
from fluxbench.decode.settings import Framing
from fluxbench.decode.splice import splice
from fluxmodels.codes import CELLS_PER_BYTE, Crc
from fluxmodels.tracks import Layout

# Different doubtful reads of one sector that are ever put to a weak check.
MAX_CHECKS = 8
# With more doubts than this, a read counts only once a second read has given the same bytes.
MAX_DOUBTS = 12
# Splices of the best one, two, three ... reads from each direction are checked as well.
MAX_SPLICES = 4
_STRONG_CHECK_BITS = 32
# A pulse this far from its window's centre may belong to the next window.
_EDGE_WINDOWS = 0.45
# A breach of the code nearly always means a wrong bit; a pulse at the edge only may.
_DOUBTS_PER_VIOLATION = 8
_DOUBT = attrgetter("doubt")


@dataclass(frozen=True)
class Copy:
    """One read of a sector's data."""

    data: bytes
    mark: int
    field: Field
    good: bool
    doubt: int


class Evidence:
    """All the reads of one sector. `copies` are the good ones, each different.

    Unless `wary`, every read is checked, as it is by a controller that never retries.
    """

    def __init__(self, layout: Layout, size: int, *, wary: bool) -> None:
        self.copies: list[Copy] = []
        self._best_bad: dict[bool, list[Copy]] = {False: [], True: []}  # by whether backward
        self.check: Crc | None = None
        self.checked: set[bytes] = set()
        self._layout = layout
        self._size = size
        self._wary = wary
        self._times_read: Counter[bytes] = Counter()

    @property
    def best(self) -> Copy | None:
        """The first good copy, or else the least doubtful read."""
        bad = min(chain(*self._best_bad.values()), key=_DOUBT, default=None)
        return self.copies[0] if self.copies else bad

    def weigh(self, field: Field, checks: tuple[Crc, ...]) -> Copy:
        body = field.content[: 1 + self._size]
        doubt = _count_doubts(field, len(body) + min(check.size for check in checks))
        good = any(self._passes(field, check, doubt) for check in checks)
        copy = Copy(body[1:], body[0], field, good, doubt)
        if not good:
            alike = self._best_bad[field.setting.framing is Framing.BACKWARD]
            if all(known.field.content != field.content for known in alike):
                alike[:] = sorted([*alike, copy], key=_DOUBT)[:MAX_SPLICES]
        elif all((known.data, known.mark) != (copy.data, copy.mark) for known in self.copies):
            self.copies.append(copy)
        return copy

    def try_splices(self, checks: tuple[Crc, ...]) -> None:
        """The last resort. Only a splice with no breach of the code is checked."""
        for count, check in product(range(1, MAX_SPLICES + 1), checks):
            length = 1 + self._size + check.size
            best = sorted(chain(*(bad[:count] for bad in self._best_bad.values())), key=_DOUBT)
            whole = [bad.field for bad in best if len(bad.field.cells) >= CELLS_PER_BYTE * length]
            field = splice(whole, length) if whole and not self.copies else None
            if field and not field.violations(length) and self._passes(field, check, doubt=0):
                body = field.content[: 1 + self._size]
                self.copies.append(Copy(body[1:], body[0], field, True, best[0].doubt))

    def _passes(self, field: Field, check: Crc, doubt: int) -> bool:
        length = 1 + self._size + check.size
        content = field.content[:length]
        weak = check.width < _STRONG_CHECK_BITS
        if len(content) < length or (weak and self._wary and not self._admits(content, doubt)):
            return False
        passed = check.verify(self._layout.prefix + content)
        if passed:
            self.check = check
        return passed

    def _admits(self, content: bytes, doubt: int) -> bool:
        if not doubt or content in self.checked:
            return True
        self._times_read[content] += 1
        earned = doubt <= MAX_DOUBTS or self._times_read[content] > 1
        if earned and len(self.checked) < MAX_CHECKS:
            self.checked.add(content)
        return content in self.checked


def _count_doubts(field: Field, byte_count: int) -> int:
    errors = field.errors[: 8 * byte_count]
    # An error is held until the next pulse, and must count once.
    at_edge = (np.abs(errors[1:]) > _EDGE_WINDOWS) & (errors[1:] != errors[:-1])
    return _DOUBTS_PER_VIOLATION * field.violations(byte_count) + int(np.count_nonzero(at_edge))
