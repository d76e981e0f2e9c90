"""Works out how many cylinders and sides a disk has, so that a blank track can be told from a lost
one. The user's word comes first, then the boot sector, then the known formats that the disk fits.
"""

from dataclasses import dataclass

from fluxmodels.images.boot_sector import BOOT_SECTOR, DeclaredSize, declared_sizes
from fluxmodels.images.containers import container_for
from fluxmodels.images.facts import DiskFacts
from fluxmodels.images.formats import formats_with_suffix, formats_with_track
from fluxmodels.images.geometry import AMIGA, Geometry, TrackPlace
from fluxmodels.images.numbering import (
    FASTEST_FLOPPY_KBPS,
    TrackContent,
    best_by_number,
    commonest,
    expected_slots,
    kind_of,
)
from fluxmodels.images.placement import PlacedSide, Sectors
from fluxmodels.images.raw import EXTRA_CYLINDERS
from fluxmodels.images.sector import GOOD, fitted_data

_FORTY, _EIGHT_INCH, _EIGHTY = 40, 77, 80
_OTHER_ENDS = (35, _EIGHT_INCH)
_FASTEST_DOUBLE_DENSITY_KBPS = {"fm": 200, "mfm": 400}
_FILLS = (b"\xe5\xe5", b"\xf6\xf6", b"\0\0", b"\xff\xff", b"\x6d\xb6")
# A capture of this many cylinders was meant to be of the whole disk.
MANY_CYLINDERS = 20
APPARENT = "its tracks and the formats that they fit"


@dataclass(frozen=True)
class Extent:
    """`ends` has the number of cylinders for each side of the disk, and `source` says whence.

    The image has `cylinders` and `sides`. Of its tracks, the capture answers for the `expected`.
    Of the tracks outside it, the `belonging` hold data that is this disk's. The disk's own record
    says that every track has `sectors` sectors, and `kind` is set if a raw image can hold no other.
    """

    ends: dict[int, int]
    source: str
    cylinders: range
    sides: list[int]
    expected: set[TrackPlace]
    belonging: set[TrackPlace]
    sectors: int = 0
    kind: tuple[str, int] | None = None


def find_extent(placed: dict[int, PlacedSide], facts: DiskFacts) -> Extent:
    if any(side.own or side.strays for side in placed.values()):
        return _ExtentFinder(placed, facts).extent()
    known = facts.geometry
    cylinders, sides = (known.cylinders, list(range(known.sides))) if known else (0, [])
    captured = {(c, s) for s in placed for c in placed[s].captured if s in sides and c < cylinders}
    source = f"the format {known.name}" if known else ""
    return Extent(dict.fromkeys(sides, cylinders), source, range(cylinders), sides, captured, set())


class _ExtentFinder:
    """Places here are by cylinder, not by the capture's track numbers."""

    def __init__(self, placed: dict[int, PlacedSide], facts: DiskFacts) -> None:
        self._placed, self._facts = placed, facts
        self._held: dict[TrackPlace, Sectors] = {
            (cylinder, number): sectors
            for number, side in placed.items()
            for cylinder, sectors in sorted((side.strays | side.own).items())
        }
        self._first_side = next(iter(self._held))[1]
        self._unread = self._by_cylinder(facts.unread)
        self._backward = self._by_cylinder(facts.backward)
        self._damaged = self._by_cylinder(facts.damaged)
        astray = frozenset((t, s) for s, side in placed.items() for t in side.misplaced)
        self._astray = self._by_cylinder(astray)
        # The outer tracks show the format best: the inner ones may be left from an older one.
        outer = [p for p in self._held if p[1] == self._first_side][:MANY_CYLINDERS]
        contents = [self._content(place) for place in outer]
        kind = commonest(each.kind for each in reversed(contents) for _ in each.sizes)
        contents = [each for each in contents if each.kind == kind]
        self._usual = max(contents, key=lambda each: len(each.sizes))
        self._slots = max(expected_slots(contents), key=len)
        sample = next(s for place in outer for s in self._held[place] if kind_of(s) == kind)
        self._hard_disk = sample.rate_kbps >= FASTEST_FLOPPY_KBPS
        fits = formats_with_track(self._usual.layout, self._slots)
        # Head 1 in the IDs of side 0 is Commodore's way, and so rules out the other makers.
        crossed = [g for g in fits if (self._first_side, sample.h, g.id_head(0)) == (0, 1, 1)]
        self._fits = crossed or fits
        # Nearly every double-density track was used on 40-track disks too, in some CP/M machine.
        self._may_have_forty = (
            sample.rate_kbps < _FASTEST_DOUBLE_DENSITY_KBPS.get(sample.code, 0)
            and self._usual.layout != AMIGA
            and not crossed
        )
        self._declared = self._read_boot_sector()

    def extent(self) -> Extent:
        facts, declared = self._facts, self._declared
        stated = self._stated_sides()
        ends = self._ends(stated or list(self._placed))
        disk_sides = stated or self._apparent_sides(ends)
        ends = {side: ends.get(side, max(ends.values())) for side in disk_sides}
        # An image of a known format has its full size; any other has what was captured.
        whole = facts.geometry or facts.sides or self._suffix_needs_two_sides()
        sides = [side for side in disk_sides if whole or side in self._placed]
        captured = {
            side: {c for c in self._placed[side].captured if c < ends[side]}
            | {c for c, s in self._held if s == side and c < ends[side]}
            for side in sides
            if side in self._placed
        }
        span = self._span(set().union(*captured.values()), max(ends.values()))
        source = declared.source if declared else APPARENT
        if facts.geometry:
            source = f"the format {facts.geometry.name}"
        if facts.cylinders or facts.sides:
            source = "your settings"
        outside = {(c, s) for c, s in {*self._held, *self._unread} if c >= ends.get(s, 0)}
        return Extent(
            ends,
            source,
            range(max(ends.values())) if facts.geometry or facts.cylinders else span,
            sides,
            self._expected(captured, span, ends),
            {place for place in outside if self._belongs(place, ends)},
            declared.sectors if declared else 0,
            self._usual.kind if self._is_of_one_kind() else None,
        )

    def _is_of_one_kind(self) -> bool:
        """Other disks may mix formats, but no program reads Amiga and IBM tracks from one image."""
        return (
            bool(self._declared and self._declared.source == BOOT_SECTOR)
            or bool(self._fits_by_suffix())
            or any(kind_of(sectors[0])[0] == AMIGA for sectors in self._held.values() if sectors)
        )

    def _by_cylinder(self, tracks: frozenset[TrackPlace]) -> set[TrackPlace]:
        places = (
            (self._placed[s].stepping.cylinder_at(t), s) for t, s in tracks if s in self._placed
        )
        return {(cylinder, side) for cylinder, side in places if cylinder is not None}

    def _content(self, place: TrackPlace) -> TrackContent:
        return TrackContent.of(list(best_by_number(self._held[place], place[1]).values()))

    def _step(self, side: int) -> int:
        return self._placed[side].stepping.step

    def _read_boot_sector(self) -> DeclaredSize | None:
        size, count = self._usual.usual_size, len(self._slots)
        if self._hard_disk or 0 not in self._placed:
            return None
        best = best_by_number(self._placed[0].own.get(0, []), 0)
        # A bad sector could give a wrong size, which is worse than none.
        good = {r: sector for r, sector in best.items() if sector.status == GOOD}
        start = b"".join(fitted_data(good.get(r), size) for r in self._slots)
        for each in declared_sizes(start):
            counts = range(self._usual.room + 1) if each.source == BOOT_SECTOR else [count]
            if each.sector_bytes == size and each.sectors in counts:
                return each
        return None

    # What a track holds

    def _kind(self, cylinder: int, side: int) -> tuple[str, int] | None:
        return self._content((cylinder, side)).kind if cylinder in self._placed[side].own else None

    def _is_alike(self, place: TrackPlace) -> bool:
        """It has the disk's own format. A duplicator's mark is one sector, or in another format."""
        if self._kind(*place) != self._usual.kind:
            return False
        shared = self._content(place).numbers & self._slots.keys()
        same_pitch = self._step(place[1]) == self._step(self._first_side)
        return same_pitch and len(shared) >= min(2, len(self._slots))

    def _is_substantial(self, place: TrackPlace) -> bool:
        """It is like the disk, or one of several well-filled cylinders in another format."""
        (cylinder, side), sectors = place, self._held.get(place, [])
        filled = len(sectors) > 1 and 2 * sum(s.size for s in sectors) > sum(self._slots.values())
        neighbours = {self._kind(cylinder + step, side) for step in (-1, 1)} - {None}
        if not self._is_alike(place):
            return filled and self._kind(*place) in neighbours
        # A mark may also be a track's first few sectors. Damage would leave any, or bad ones.
        return filled or self._content(place).good != set([*self._slots][: len(sectors)])

    def _is_in_use(self, place: TrackPlace) -> bool:
        """It holds more than a formatter leaves."""
        sectors = self._held[place]
        return not any(all(s.data == fill * (s.size // 2) for s in sectors) for fill in _FILLS)

    def _belongs(self, place: TrackPlace, ends: dict[int, int]) -> bool:
        """For a track outside the extent: might it hold this disk's data all the same?"""
        (cylinder, side), facts, declared = place, self._facts, self._declared
        end = ends.get(side, max(ends.values()))
        if (facts.cylinders and cylinder >= end) or (facts.sides and side not in ends):
            return False
        if end <= cylinder < end + EXTRA_CYLINDERS and not self._is_substantial(place):
            return False
        if place in self._unread or place in self._backward:
            return True
        if declared and (cylinder >= declared.cylinders or side >= (declared.sides or 2)):
            return not facts.geometry and self._is_alike(place) and self._is_in_use(place)
        return True

    # Sides

    def _fits_by_suffix(self) -> list[Geometry]:
        return [each for each in formats_with_suffix(self._facts.suffix) if each in self._fits]

    def _suffix_needs_two_sides(self) -> bool:
        return _all_two_sided(self._fits_by_suffix())

    def _stated_sides(self) -> list[int]:
        facts, declared = self._facts, self._declared
        count = facts.sides or (facts.geometry and facts.geometry.sides)
        if not count and self._suffix_needs_two_sides():
            count = 2
        if not count and declared and declared.sides:
            count = declared.sides
            # A container has room for a second side that the boot sector denies.
            second = [place for place in self._held if place[1] == 1]
            ends = {0: declared.cylinders}
            if container_for(facts.suffix) and any(self._belongs(place, ends) for place in second):
                count = 2
        return list(range(count or 0))

    def _apparent_sides(self, ends: dict[int, int]) -> list[int]:
        """Side 1 may be blank, unless it was never seen or no one-sided format fits."""
        end = max(ends.values())
        sides = {s for c, s in {*self._held, *self._unread} if c < ends[s]}
        # One-sided 8-inch disks are common, though the table has few of them.
        fits = [each for each in self._fits if each.cylinders == end != _EIGHT_INCH]
        for number, side in self._placed.items():
            unloaded = all((cylinder, number) in self._damaged for cylinder in side.captured)
            if number == 0 or side.mirror or unloaded or _all_two_sided(fits):
                sides.add(number)
        return sorted(sides or self._placed)

    # Cylinders

    def _ends(self, sides: list[int]) -> dict[int, int]:
        """Sides of different pitch each have their own number of cylinders."""
        facts, declared = self._facts, self._declared
        given = facts.cylinders or (facts.geometry and facts.geometry.cylinders)
        sides = [side for side in sides if side in self._placed] or list(self._placed)
        steps = {self._step(side) for side in sides}
        ends: dict[int, int] = {}
        for step in steps:
            group = [side for side in sides if self._step(side) == step]
            end = self._apparent_end(group)
            if given:
                end = min(end, given) if step > min(steps) else given
            elif declared and 0 in group:
                beyond = [(c, s) for c, s in self._held if c >= declared.cylinders and s in group]
                if not any(self._is_alike(place) and self._is_in_use(place) for place in beyond):
                    end = declared.cylinders
                end = max(end, declared.cylinders)
            ends |= dict.fromkeys(group, end)
            stated = {each.cylinders for each in (*self._fits, declared) if each}
            if end - 1 in (_FORTY, _EIGHTY) and not given and end not in stated:
                # A factory may write one whole track past the end, on one side only.
                signs = {*self._held, *self._unread, *self._damaged}
                ends |= {side: end - 1 for side in group if (end - 1, side) not in signs}
        return ends

    def _apparent_end(self, sides: list[int]) -> int:
        """The least usual number of cylinders that holds all but a duplicator's marks."""
        silent = self._unread | self._damaged | self._astray
        signs = [(c, s) for c, s in {*self._held, *silent} if s in sides]
        reach = 1 + max((c for side in sides for c in self._placed[side].captured), default=0)
        last = 1 + max((cylinder for cylinder, _ in signs), default=0)
        if self._hard_disk:
            return max(reach, last)
        # Nobody captures only some 40 tracks of an 80-track disk, or double-steps one.
        forty_tracks = self._step(sides[0]) == 2 or reach <= _FORTY + EXTRA_CYLINDERS
        ends = {each.cylinders for each in self._fits} or {*_OTHER_ENDS, _FORTY}
        ends.add(_EIGHTY)
        if self._may_have_forty or (forty_tracks and reach >= _FORTY):
            ends.add(_FORTY)
        if self._may_have_forty and last == _OTHER_ENDS[0] and self._usual.usual_size <= 256:
            ends.add(last)
        # Where ruin is certain, it may as well go on as far as the capture does.
        reached = max((end for end in ends if end <= reach), default=0)
        for end in sorted(end for end in ends if end >= reached or end <= last + EXTRA_CYLINDERS):
            beyond = [place for place in signs if place[0] >= end]
            if not beyond:
                return end
            if last > end + EXTRA_CYLINDERS:
                continue
            extra = [
                cylinder for cylinder, side in beyond if self._is_substantial((cylinder, side))
            ]
            alike = [cylinder for cylinder, side in beyond if self._is_alike((cylinder, side))]
            if end >= _EIGHTY or (end == _FORTY and forty_tracks):
                return max(extra + alike) + 1 if extra else end
            if not (extra or alike or silent.intersection(beyond)):
                return end
        return last

    def _span(self, captured: set[int], end: int) -> range:
        first, stop = min(captured, default=0), max(captured, default=-1) + 1
        # A capture of most of a disk starts at 0, and one of a few inner cylinders where it starts.
        if first < len(captured) and (len(captured) >= MANY_CYLINDERS or not self._facts.tracks):
            first = 0
        # A 40-track drive passes over the last cylinder of an 80-track disk.
        return range(first, end if self._astray and stop + 1 == end else stop)

    def _expected(
        self, captured: dict[int, set[int]], span: range, ends: dict[int, int]
    ) -> set[TrackPlace]:
        """A hole in a capture is a loss, but not the gaps between a few sampled cylinders."""
        expected = set()
        for side, cylinders in captured.items():
            peers = [captured[s] for s in captured if self._step(s) == self._step(side)]
            own_span = self._span(set().union(*peers), ends[side])
            inside = range(span.start, min(own_span.stop, ends[side]))
            dense = 2 * len(cylinders) >= len(inside) or not self._facts.tracks
            expected |= {(cylinder, side) for cylinder in (inside if dense else cylinders)}
        return expected


def _all_two_sided(formats: list[Geometry]) -> bool:
    return {each.sides for each in formats} == {2}
