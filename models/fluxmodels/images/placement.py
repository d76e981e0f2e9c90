"""Decides which cylinder each sector belongs to, by comparing its ID with where it lay."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fluxmodels.images.facts import DiskFacts
from fluxmodels.images.geometry import MOST_FLOPPY_CYLINDERS, TrackPlace
from fluxmodels.images.numbering import FASTEST_FLOPPY_KBPS, commonest
from fluxmodels.images.sector import GOOD, SectorLike, quality
from fluxmodels.images.stepping import TRACKS_FOR_A_PATTERN, Stepping, find_steppings

Sectors = list[SectorLike]

# IDs further apart than this in one unnumbered track are no seek that an image could show.
_WIDEST_SEEK, _MOST_HEADS = 255, 16
# Two formats on one track give two cylinder numbers. More than that were scrambled on purpose.
_SCRAMBLED = 3
_OLDER_FORMAT = "left from an older format"
_OTHER_SIDE = "its ID names the other side, as if the drive had not changed heads"


class LeftOut(NamedTuple):
    """A sector that an image does not hold. It is `lost` if it belongs to the disk."""

    sector: SectorLike
    reason: str
    lost: bool


@dataclass
class PlacedSide:
    """By cylinder: its `own` sectors, and the `strays` on its track whose IDs name another.

    `misplaced` has the tracks that hold another cylinder than they should, with its number.
    `captured` are the cylinders that the head was sent to. A `mirror` only repeats side 0.
    """

    stepping: Stepping
    captured: set[int]
    mirror: bool = False
    own: dict[int, Sectors] = field(default_factory=dict)
    strays: dict[int, Sectors] = field(default_factory=dict)
    misplaced: dict[int, int] = field(default_factory=dict)
    left_out: list[LeftOut] = field(default_factory=list)


def place_sectors(sectors: Sequence[SectorLike], facts: DiskFacts) -> dict[int, PlacedSide]:
    found: dict[TrackPlace, Sectors] = defaultdict(list)
    for sector in sectors:
        found[sector.track, sector.side].append(sector)
    captured = {*facts.tracks, *facts.damaged, *found}
    if captured == {(0, 0)} and sectors and (split := _split_by_ids(sectors, facts)):
        found, captured = split, set(split)
    sides = sorted({side for _, side in captured})
    tracks = {s: {t: found[t, s] for t, side in sorted(found) if side == s} for s in sides}
    mirror = _is_mirror(tracks.get(0, {}), tracks.get(1, {}), facts)
    if mirror:
        tracks[1] = {}
    echoes = {s: _from_other_side(s, tracks) for s in sides}
    tracks = {s: {t: each for t, each in tracks[s].items() if t not in echoes[s]} for s in sides}
    named = {s: {t: commonest(x.c for x in each) for t, each in tracks[s].items()} for s in sides}
    steppings = find_steppings(named, facts.step)
    only, *others = {track for track, _ in captured} or [0]
    if not others and not (only and facts.geometry):
        # A lone cylinder has nothing to be compared with, and often no number of its own.
        for side, each in steppings.items():
            if named[side]:
                steppings[side] = each._replace(offset=named[side][only] - only // each.step)
    placed = {}
    for side, stepping in steppings.items():
        cylinders = (stepping.cylinder_at(track) for track, s in captured if s == side)
        placed[side] = PlacedSide(stepping, {c for c in cylinders if c is not None})
        placed[side].mirror = mirror and side == 1
        for echo in echoes[side].values():
            placed[side].left_out += [LeftOut(sector, _OTHER_SIDE, True) for sector in echo]
        _SidePlacer(placed[side], tracks[side]).place(step_is_given=facts.step is not None)
    return placed


def _split_by_ids(sectors: Sequence[SectorLike], facts: DiskFacts) -> dict[TrackPlace, Sectors]:
    """A logic analyser's file is one track, though the drive may step or change heads in it."""
    groups: dict[tuple[int, int], Sectors] = defaultdict(list)
    for sector in sectors:
        groups[sector.c, sector.h].append(sector)
    cylinders, heads = zip(*groups, strict=True)
    known = facts.geometry
    side_of = {h: h if len(set(heads)) > 1 else 0 for h in heads}
    if known:
        side_of |= {known.id_head(side): side for side in reversed(range(known.sides))}
    if len(groups) == 1 and not (known and cylinders[0] < known.cylinders):
        return {}
    # A lone sector with a far number is copy protection, not a track that the head passed.
    main = commonest(sector.c for sector in sectors)
    if any(len(group) == 1 and abs(c - main) > 1 for (c, _), group in groups.items()):
        return {}
    split = {(c, side_of[h]): group for (c, h), group in groups.items()}
    near = max(cylinders) - min(cylinders) <= _WIDEST_SEEK and max(side_of.values()) < _MOST_HEADS
    return split if near and len(split) == len(groups) else {}


def _is_mirror(first: dict[int, Sectors], second: dict[int, Sectors], facts: DiskFacts) -> bool:
    """A drive with one head, or with no side select, gives side 0 for both."""
    known = facts.geometry
    # Where each side is a volume with the same IDs, two empty catalogues are the same too.
    twins = known and known.sides == 2 and known.id_head(0) == known.id_head(1)
    pairs = [(first[track], second[track]) for track in first.keys() & second.keys()]
    return (
        facts.sides != 2
        and sum(_repeats(*pair) for pair in pairs) >= (TRACKS_FOR_A_PATTERN if twins else 1)
        and not any(_differs(*pair) for pair in pairs)
        and all({s.h for s in ours} & {s.h for s in theirs} for ours, theirs in pairs)
        and {s.h for t in second.values() for s in t} <= {s.h for t in first.values() for s in t}
    )


def _from_other_side(side: int, tracks: dict[int, dict[int, Sectors]]) -> dict[int, Sectors]:
    """The tracks for which side select failed, on a disk whose IDs tell the sides apart."""
    ours, theirs = tracks[side], tracks.get(1 - side, {})
    heads = {track: {sector.h for sector in sectors} for track, sectors in ours.items()}
    right = sum(each == {side} for each in heads.values())
    if not right or not any(s.h == 1 - side for sectors in theirs.values() for s in sectors):
        return {}
    return {
        track: ours[track]
        for track in ours
        if heads[track] == {1 - side}
        and not _differs(other := theirs.get(track, []), ours[track])
        and (2 * right > len(ours) or _repeats(other, ours[track]))
    }


class _SidePlacer:
    """Old data must never fill a lost place, so a sector changes tracks only on good evidence."""

    def __init__(self, side: PlacedSide, tracks: dict[int, Sectors]) -> None:
        self._side = side
        self._step, _, self._offset = side.stepping
        # By the cylinder that the head was sent to.
        self._main: dict[int, Sectors] = {}
        self._between: dict[int, Sectors] = {}
        for track, sectors in tracks.items():
            if (cylinder := side.stepping.cylinder_at(track)) is None:
                self._between[track] = sectors
            elif kept := self._without_older_format(track, sectors):
                self._main[cylinder] = kept

    def place(self, *, step_is_given: bool) -> None:
        named = {cylinder: self._named_cylinder(cylinder) for cylinder in self._main}
        astray = {cylinder: n for cylinder, n in named.items() if n not in (cylinder, None)}
        halved = sum(n == 2 * cylinder for cylinder, n in astray.items()) * 2 > len(astray)
        by_position = self._ids_count_nothing(named) or (
            step_is_given and not halved and 3 * len(astray) >= len(named)
        )
        shifts = Counter(n - cylinder for cylinder, n in astray.items() if n is not None)
        strays = {}
        for cylinder in sorted(named, key=lambda cylinder: not by_position and cylinder in astray):
            n, sectors = named[cylinder], self._main[cylinder]
            if n is not None:
                strays[cylinder] = [s for s in sectors if self._cylinder_of(s) not in (n, None)]
                sectors = [s for s in sectors if self._cylinder_of(s) in (n, None)]
            if n == cylinder:
                self._side.own[cylinder] = sectors
            elif n is None or by_position:
                self._keep_unless_repeated(cylinder, sectors)
            else:
                in_step = shifts[n - cylinder] >= TRACKS_FOR_A_PATTERN
                self._move(cylinder, n, sectors, trusted=in_step or (halved and n == 2 * cylinder))
        for cylinder, sectors in strays.items():
            self._place_strays(cylinder, sectors)
        for track, sectors in self._between.items():
            self._place_crosstalk(track, sectors)

    def _cylinder_of(self, sector: SectorLike) -> int | None:
        """None if no floppy has the cylinder that its ID names, which is copy protection."""
        cylinder = sector.c - self._offset
        is_floppy = sector.rate_kbps < FASTEST_FLOPPY_KBPS
        return None if is_floppy and cylinder >= MOST_FLOPPY_CYLINDERS else cylinder

    def _named_cylinder(self, cylinder: int) -> int | None:
        """None if the IDs of this track name no cylinder, or each another."""
        sectors = self._main[cylinder]
        counts = Counter(n for n in map(self._cylinder_of, sectors) if n is not None)
        distinct = len({sector.c for sector in sectors})
        if not counts or (distinct >= _SCRAMBLED and 2 * max(counts.values()) <= len(sectors)):
            return None
        return cylinder if cylinder in counts else counts.most_common(1)[0][0]

    def _keep_unless_repeated(self, cylinder: int, sectors: Sectors) -> None:
        if any(_repeats(own, sectors) for own in self._side.own.values()):
            self._side.misplaced[self._side.stepping.track_of(cylinder)] = sectors[0].c
        else:
            self._side.own[cylinder] = sectors

    def _move(self, cylinder: int, named: int, sectors: Sectors, *, trusted: bool) -> None:
        """A track is `trusted` if others are out of place in the same way."""
        own = self._side.own
        self._side.misplaced[self._side.stepping.track_of(cylinder)] = named + self._offset
        if named in own and _agrees(own[named], sectors):
            _merge(own[named], sectors)
        elif named not in own and trusted and named >= 0:
            own[named] = sectors
        else:
            self._side.strays[cylinder] = sectors

    def _without_older_format(self, track: int, sectors: Sectors) -> Sectors:
        """An 80-track format shows through a 40-track one, with IDs that count every track."""
        old = {track, track + self._offset} - {track // self._step + self._offset}
        if self._step == 1:
            return sectors
        self._leave_out([s for s in sectors if s.c in old], _OLDER_FORMAT)
        return [sector for sector in sectors if sector.c not in old]

    def _ids_count_nothing(self, named: dict[int, int | None]) -> bool:
        """Some formats write one cylinder number everywhere. A stuck head repeats the data too."""
        first, *rest = self._main.values() or [[]]
        return len(set(named.values())) == 1 and any(_differs(first, other) for other in rest)

    def _place_strays(self, cylinder: int, sectors: Sectors) -> None:
        for sector in sectors:
            if _agrees(self._side.own.get(sector.c - self._offset, []), [sector]):
                continue  # read before the head had settled
            if self._step == 1 and 1 < sector.c == cylinder // 2:
                self._leave_out([sector], _OLDER_FORMAT)
            else:
                self._side.strays.setdefault(cylinder, []).append(sector)

    def _place_crosstalk(self, track: int, sectors: Sectors) -> None:
        """Between two cylinders the head picks up either, and the IDs say which."""
        below = (track - self._side.stepping.phase) // 2
        for c in dict.fromkeys(sector.c for sector in sectors):
            copies, cylinder = [s for s in sectors if s.c == c], c - self._offset
            own = self._side.own.get(cylinder, [])
            if c in (track, track + self._offset):
                # On track 1 the older format and cylinder 1 have the same IDs.
                self._leave_out([] if _agrees(own, copies) else copies, _OLDER_FORMAT)
            elif own and not {s.size for s in own} & {s.size for s in copies}:
                self._leave_out(copies, _OLDER_FORMAT)
            elif cylinder not in (below, below + 1) or _differs(own, copies):
                if not _agrees(own, copies):
                    self._leave_out(copies, "between two cylinders (see --step)", lost=True)
            elif cylinder in self._side.captured:
                _merge(self._side.own.setdefault(cylinder, own), copies)
            else:
                self._leave_out(copies, "picked up from a cylinder beyond the capture")

    def _leave_out(self, sectors: Sectors, reason: str, *, lost: bool = False) -> None:
        self._side.left_out += [LeftOut(sector, reason, lost) for sector in sectors]


def id_of(sector: SectorLike) -> tuple[object, ...]:
    return sector.c, sector.h, sector.r, sector.size, sector.code


def _common(ours: Iterable[SectorLike], theirs: Iterable[SectorLike]) -> list[bytes | None]:
    """For each good sector of theirs that we have too: its data if ours is the same, else None."""
    good: dict[object, list[bytes | None]] = defaultdict(list)
    for sector in ours:
        if sector.status == GOOD:
            good[id_of(sector)].append(sector.data)
    shared = [sector for sector in theirs if sector.status == GOOD and id_of(sector) in good]
    return [bytes(s.data or b"") if s.data in good[id_of(s)] else None for s in shared]


def _differs(ours: Sectors, theirs: Sectors) -> bool:
    return None in _common(ours, theirs)


def _agrees(ours: Sectors, theirs: Sectors) -> bool:
    common = _common(ours, theirs)
    return bool(common) and None not in common


def _repeats(ours: Sectors, theirs: Sectors) -> bool:
    """They agree in more than a formatter's fill, which any two tracks may share."""
    return _agrees(ours, theirs) and len(set(_common(ours, theirs))) > 1


def _merge(own: Sectors, copies: Sectors) -> None:
    """Take from a second read of a track whatever it has read better."""
    index = {id_of(sector): position for position, sector in enumerate(own)}
    for copy in copies:
        position = index.setdefault(id_of(copy), len(own))
        if position == len(own):
            own.append(copy)
        elif quality(copy) > quality(own[position]):
            own[position] = copy
