"""Which sectors a track ought to have, judged from its own IDs and those of tracks like it.

A raw image has no IDs, so one slot too many or too few shifts all that follows. Tracks are alike
if they have the same layout and usual sector size, and share a sector number.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from fluxmodels.images.geometry import AMIGA, Slots
from fluxmodels.images.sector import GOOD, SectorLike, quality

# The least that marks, checks and sync fields add to a sector.
OVERHEAD_BYTES = 24
FLOPPY_REVOLUTION_MS, HARD_DISK_REVOLUTION_MS = 200, 17
FASTEST_FLOPPY_KBPS = 2000
_SPARE_NUMBER = 254
_AMIGA_SECTORS, _AMIGA_HD_SECTORS = 11, 22

T = TypeVar("T", bound=Hashable)


@dataclass(frozen=True)
class TrackContent:
    """What was found on one track. Tracks with equal content get equal slots."""

    layout: str
    usual_size: int
    room: int
    sizes: frozenset[tuple[int, int]]
    good: frozenset[int]

    @classmethod
    def of(cls, sectors: Sequence[SectorLike]) -> "TrackContent":
        """`sectors` has each number once."""
        size = commonest(sector.size for sector in sectors)
        rate_kbps = max(sector.rate_kbps for sector in sectors)
        ms = FLOPPY_REVOLUTION_MS if rate_kbps < FASTEST_FLOPPY_KBPS else HARD_DISK_REVOLUTION_MS
        return cls(
            commonest(map(layout_of, sectors)),
            size,
            max(int(rate_kbps * ms / 8 / (size + OVERHEAD_BYTES)), len(sectors)),
            frozenset((sector.r, sector.size) for sector in sectors),
            frozenset(sector.r for sector in sectors if sector.status == GOOD),
        )

    @property
    def kind(self) -> tuple[str, int]:
        return self.layout, self.usual_size

    @property
    def numbers(self) -> set[int]:
        return {number for number, _ in self.sizes}


def commonest(values: Iterable[T]) -> T:
    return Counter(values).most_common(1)[0][0]


def layout_of(sector: SectorLike) -> str:
    return getattr(sector, "layout", f"ibm-{sector.code}")


def kind_of(sector: SectorLike) -> tuple[str, int]:
    return layout_of(sector), sector.size


def is_spare(sector: SectorLike, track: Sequence[SectorLike]) -> bool:
    """Seagate's hard-disk boards keep a sector in reserve on each track, far from the others."""
    others = [other.r for other in track if other.r != _SPARE_NUMBER]
    return (
        sector.r == _SPARE_NUMBER
        and sector.rate_kbps >= FASTEST_FLOPPY_KBPS
        and max(others, default=_SPARE_NUMBER) < _SPARE_NUMBER // 2
    )


def best_by_number(sectors: Sequence[SectorLike], side: int) -> dict[int, SectorLike]:
    """For each number: the sector of the track's usual kind and cylinder, then the best read."""
    kinds = Counter((kind_of(s), s.c) for s in sectors)

    def rank(sector: SectorLike) -> tuple[int, ...]:
        return kinds[kind_of(sector), sector.c], *quality(sector), sector.h == side

    best: dict[int, SectorLike] = {}
    for sector in sectors:
        best[sector.r] = max(best.get(sector.r, sector), sector, key=rank)
    return best


def expected_slots(tracks: Sequence[TrackContent]) -> list[Slots]:
    """The slots of each track of one disk."""
    numbers = {track: track.numbers for track in tracks}
    slots = {}
    for track, own in numbers.items():
        peers = [p for p in tracks if p.kind == track.kind and own & numbers[p]]
        # Two damaged tracks may share no number, yet each shares some with a whole one.
        known = own.union(*(numbers[peer] for peer in peers))
        peers = [p for p in tracks if p.kind == track.kind and known & numbers[p]]
        slots[track] = _slots(track, peers)
    return [slots[track] for track in tracks]


def _slots(track: TrackContent, peers: list[TrackContent]) -> Slots:
    seen = Counter(pair for peer in peers for pair in sorted(peer.sizes))
    usual_sizes = {number: size for (number, size), _ in reversed(seen.most_common())}
    # A good sector is never cut or padded to the size that its neighbours have.
    sizes = usual_sizes | {number: size for number, size in track.sizes if number in track.good}
    return {number: sizes.get(number, track.usual_size) for number in _numbers(track, peers)}


def _numbers(track: TrackContent, peers: list[TrackContent]) -> list[int]:
    tracks_with = Counter(number for peer in peers for number, _ in peer.sizes)
    if track.layout == AMIGA:
        return [*range(_AMIGA_SECTORS if max(tracks_with) < _AMIGA_SECTORS else _AMIGA_HD_SECTORS)]
    own = sorted(track.numbers)
    # Tracks numbered from 0 and from 1 on one disk: a full run of either kind is complete.
    counts = Counter(len(peer.sizes) for peer in peers)
    full_count = max(counts, key=lambda count: (counts[count], count))
    if 0 in tracks_with and own[0] <= 1 and own == list(range(own[0], own[0] + full_count)):
        return own
    # The run of numbers that a revolution has room for, and that holds the most sectors.
    windows = (range(first, first + track.room) for first in sorted(tracks_with))
    window = max(windows, key=lambda w: sum(n for r, n in tracks_with.items() if r in w))
    # One track's extra sector must not add a slot to all the others.
    usual = [r for r, n in tracks_with.items() if r in window and 4 * n >= len(peers)] or own[:1]
    far = [r for r, n in tracks_with.items() if r not in window and 2 * n > len(peers)]
    first, last = min(usual), max(usual)
    if first > 1 and last <= track.room and tracks_with.total() > 1:
        first = 1
    return sorted({*range(first, last + 1), *far})
