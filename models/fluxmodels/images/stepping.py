"""How the tracks of a capture relate to the disk's cylinders, judged by what their IDs name."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

# One or two tracks can agree on an odd numbering by chance.
TRACKS_FOR_A_PATTERN = 3
_DOUBLE_STEP_SHARE = 0.8
# Some formats number side 1 on from where side 0 ends. A head is never that far astray.
_FEWEST_CYLINDERS = 35
_LAST_CYLINDERS = (34, 39, 76, 79)

# By track, the cylinder that most of its IDs name.
Named = Mapping[int, int]


class Stepping(NamedTuple):
    """Cylinder n lies on track `step * n + phase`, and its IDs say `n + offset`."""

    step: int = 1
    phase: int = 0
    offset: int = 0

    def cylinder_at(self, track: int) -> int | None:
        """None between two cylinders."""
        return track // self.step if track % self.step == self.phase else None

    def track_of(self, cylinder: int) -> int:
        return self.step * cylinder + self.phase


def find_steppings(named: Mapping[int, Named], step: int | None) -> dict[int, Stepping]:
    """For each side. `step` is the user's word; a side that shows nothing follows the others."""
    found = {side: _stepping(named[side], step) for side in named if any(named[side])}
    usual = next(iter(found.values()), Stepping(step or 1))
    steppings = {side: found.get(side, usual) for side in named}
    offsets = {side: _offset(named[side], steppings[side]) for side in named if named[side]}
    if 0 in offsets.values():
        # No disk numbers one side from 0 and the other from 1, so one head is out of line.
        offsets = {side: offset for side, offset in offsets.items() if offset != 1}
    return {side: each._replace(offset=offsets.get(side, 0)) for side, each in steppings.items()}


def _stepping(named: Named, step: int | None) -> Stepping:
    """A 40-track disk in an 80-track drive has a cylinder on every second track."""
    if step == 1:
        return Stepping()
    even, odd = ({t: c for t, c in named.items() if t % 2 == phase} for phase in (0, 1))
    phase = int(_votes(odd, 2) > _votes(even, 2))
    main, others = (odd, even) if phase else (even, odd)
    votes = _votes(main, 2)
    likely = (
        votes > _votes(main, 1)
        and votes >= _DOUBLE_STEP_SHARE * len(main)
        and (votes >= TRACKS_FOR_A_PATTERN or all(t != c for t, c in others.items()))
    )
    return Stepping(2, phase) if likely else Stepping(step or 1)


def _votes(named: Named, step: int) -> int:
    """How many tracks agree on one numbering."""
    offsets = Counter(c - track // step for track, c in named.items())
    usable = (n for offset, n in offsets.items() if n >= TRACKS_FOR_A_PATTERN or offset in (0, 1))
    return max(usable, default=0)


def _offset(named: Named, stepping: Stepping) -> int:
    """Not 0 only if the disk itself is numbered so, rather than the head being out of place."""
    main = {n: c for t, c in named.items() if (n := stepping.cylinder_at(t)) is not None}
    offsets = Counter(c - cylinder for cylinder, c in main.items())
    if not offsets or 0 in offsets:
        return 0
    offset, count = offsets.most_common(1)[0]
    if 2 * count <= len(main):
        return 0
    if offset == 1:
        # IDs from 1 to 79 are those of an ordinary disk whose cylinder 0 the head never reached.
        return int(max(main.values()) not in _LAST_CYLINDERS)
    return offset if offset >= _FEWEST_CYLINDERS and count > 1 else 0
