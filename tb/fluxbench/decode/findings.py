"""Says what a disk has lost, and what else is odd about it. No loss means exit status 0."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from fluxbench.decode.results import DAMAGE, TrackResult
from fluxmodels.images import Place
from fluxmodels.images.extent import APPARENT, MANY_CYLINDERS
from fluxmodels.images.formats import formats_with_more
from fluxmodels.images.geometry import TrackPlace
from fluxmodels.images.numbering import is_spare, layout_of
from fluxmodels.images.packing import Image
from fluxmodels.images.placement import PlacedSide
from fluxmodels.images.plan import ImageTrack
from fluxmodels.images.sector import BAD_CRC, GOOD, NO_DATA, has_data
from fluxmodels.images.summary import counted, describe_places, numbered

_SIZE_FLAGS = " (--format, --cylinders and --sides correct that)"


class MissingSector(NamedTuple):
    """Its ID was never seen. `track` is where in the capture it should have lain."""

    track: int
    side: int
    cylinder: int
    r: int


class Findings:
    def __init__(self, tracks: Sequence[TrackResult], image: Image) -> None:
        self._tracks = {(track.track, track.side): track for track in tracks}
        self._image, self._plan, self._extent = image, image.plan, image.plan.extent
        self._expected = [t for t in self._plan.tracks if t.place in self._extent.expected]
        self._lost = [track for track in self._expected if not track.sectors]
        self.missing = [
            MissingSector(*self._source(track), track.cylinder, number)
            for track in self._expected
            for number in track.slots
            if number not in track.best
        ]
        self.losses = [
            *self._no_sectors(),
            *self._track_faults(lost=True),
            *self._sector_faults(),
            *self._lost_tracks(),
            *self._vacancies(lost=True),
            *self._left_out(lost=True),
            *self._crossed_sides(),
        ]
        self.notes = [
            *self._size(),
            *self._vacancies(lost=False),
            *(note for number, side in self._plan.sides.items() for note in _astray(number, side)),
            *self._numbering(),
            *self._oddities(),
            *self._track_faults(lost=False),
            *self._left_out(lost=False),
            *(f"Warning: {warning}" for warning in image.warnings if not image.empty),
        ]

    def _source(self, track: ImageTrack) -> TrackPlace:
        if track.sectors:
            return track.sectors[0].track, track.sectors[0].side
        return self._plan.track_of(*track.place), track.side

    @property
    def _has_data(self) -> bool:
        return any(has_data(s) for track in self._tracks.values() for s in track.sectors)

    # Losses

    def _no_sectors(self) -> Iterator[str]:
        if not self._has_data:
            causes = "; ".join(f"{who}: {cause}" for cause, who in self._by_cause(self._tracks))
            yield f"No sectors found. {causes[:1].upper()}{causes[1:]}"
        elif self._image.empty:
            yield "No sector that was read has a place in the image"

    def _by_cause(self, places: Iterable[TrackPlace]) -> Iterator[tuple[str, str]]:
        """What the tracks hold, and their names. One track's rate speaks for all of its code."""
        groups: dict[object, list[TrackResult]] = defaultdict(list)
        for track in map(self._tracks.__getitem__, places):
            groups[track.content.kind if track.content else bool(track.error)].append(track)
        for group in groups.values():
            yield what_is_on(group[0]), _named_tracks((t.track, t.side) for t in group)

    def _track_faults(self, *, lost: bool) -> Iterator[str]:
        """They are losses on the disk's own tracks, and only notes on those beyond it."""
        unread = []
        for place, track in self._tracks.items():
            on_disk = len(self._tracks) == 1 or not self._has_data or self._plan.is_on_disk(*place)
            if on_disk != lost:
                continue
            if track.error:
                yield track.error
            if track.orphan_data and lost:
                yield f"track {track.name}: a data field has no readable ID"
            if track.content and track.content.holds_data and self._has_data:
                unread.append(place)
        named = {self._source(track) for track in self._lost}
        on_cylinders = (p for p in unread if p[1] in self._plan.sides and p not in named)
        places = [
            p for p in on_cylinders if self._plan.sides[p[1]].stepping.cylinder_at(p[0]) is not None
        ]
        for cause, who in self._by_cause(places):
            yield f"{who}{'' if lost else ', outside the disk'}: {cause}"

    def _sector_faults(self) -> Iterator[str]:
        for track in self._plan.tracks if self._has_data else ():
            found = [s for s in track.every if not is_spare(s, track.sectors)]
            faults = {
                BAD_CRC: [s.r for s in found if s.status == BAD_CRC],
                NO_DATA: [s.r for s in found if s.status == NO_DATA],
                "missing": [r for r in track.slots if track.sectors and r not in track.best],
                "good copies differ": [s.r for s in found if getattr(s, "other_copies", ())],
            }
            if parts := [f"{numbered('sector', rs)} {fault}" for fault, rs in faults.items() if rs]:
                source = self._source(track)
                which = (
                    "" if source == track.place else " (cylinder {}, side {})".format(*track.place)
                )
                yield f"{_named_tracks([source])}{which}: {'; '.join(parts)}"

    def _lost_tracks(self) -> Iterator[str]:
        blank, elsewhere = [], defaultdict(list)
        for track in self._lost if self._has_data else ():
            source = self._tracks.get(self._source(track))
            if source and not any(map(has_data, source.sectors)):
                blank.append((source.track, source.side))
            else:
                elsewhere[track.side].append(track.cylinder)
        for cause, who in self._by_cause(blank):
            yield f"Lost: {who}: {cause}"
        for side, cylinders in elsewhere.items():
            which = f"{numbered('cylinder', cylinders)} of side {side}"
            yield f"Lost: {which}, which no track of the capture holds"

    def _vacancies(self, *, lost: bool) -> Iterator[str]:
        """The same sector may be lost on every track, so that no numbering shows it."""
        if self._plan.facts.geometry:
            return
        groups = defaultdict(list)
        for track in filter(attrgetter("best"), self._expected):
            groups[layout_of(track.sectors[0]), *track.slots.items()].append(track)
        for group in groups.values():
            slots, whole = group[0].slots, [t for t in group if t.slots.keys() == t.best.keys()]
            sources = [self._tracks.get(self._source(track)) for track in whole]
            found = {source.vacancy if source else "" for source in sources}
            if not found or "" in found or len(slots) == self._extent.sectors:
                continue
            fuller = formats_with_more(layout_of(group[0].sectors[0]), slots)
            who = f"{_named_tracks(map(self._source, whole))}: {numbered('sector', slots)}"
            more = f"; {fuller[0].name} has {fuller[0].sectors} (see --format)" if fuller else ""
            if found == {DAMAGE} and (fuller or 2 * len(group) < len(self._expected)):
                if lost:
                    yield f"{who}, and damage where another would fit{more}"
            elif (fuller or found == {DAMAGE}) and not lost:
                yield f"{who} are taken to be all, though there is room for another{more}"

    def _left_out(self, *, lost: bool) -> Iterator[str]:
        groups = defaultdict(list)
        for sector, reason, is_lost in self._image.left_out:
            if is_lost == lost and (lost or sector.status == GOOD):
                groups[reason].append(Place(sector.track, sector.side, sector.r))
        for reason, places in groups.items():
            verdict = "Lost from the image" if lost else "Not in the image, and no loss"
            yield f"{verdict}: {describe_places(places)}: {reason}"

    def _crossed_sides(self) -> Iterator[str]:
        """Only a given format can tell, since Commodore's sides are crossed by design."""
        known = self._plan.facts.geometry
        heads: dict[int, set[int]] = defaultdict(set)
        for track in self._expected:
            heads[track.side].update(sector.h for sector in track.sectors)
        if not known or known.sides == 1 or known.id_head(0) == known.id_head(1):
            return
        if heads[0] == {known.id_head(1)} and heads[1] <= {known.id_head(0)}:
            yield f"The IDs show that the sides are the other way round than in {known.name}"

    # Notes

    def _size(self) -> Iterator[str]:
        extent, padding = self._extent, self._tracks.keys() - self._plan.facts.tracks
        if not self._has_data or not extent.expected:
            return
        end, guessed = max(extent.ends.values()), extent.source == APPARENT
        captured = {side: [c for c, s in extent.expected if s == side] for side in extent.ends}
        blank = [
            place
            for place, track in self._tracks.items()
            if not (track.sectors or self._plan.is_on_disk(*place) or place in padding)
        ]
        most_of_it = MANY_CYLINDERS <= max(map(len, captured.values())) < end
        has_gaps = len(self._expected) < len(self._plan.tracks)
        if not guessed or self._lost or blank or most_of_it or has_gaps:
            size = f"{counted(end, 'cylinder')} and {counted(len(extent.ends), 'side')}"
            has, hint = ("seems to have", _SIZE_FLAGS) if guessed else ("has", "")
            yield f"The disk {has} {size}, going by {extent.source}{hint}"
            sides = self._plan.sides
            beyond = [
                (track, side)
                for track, side in blank
                if side in sides and sides[side].stepping.cylinder_at(track) is not None
            ]
            if beyond and (guessed or min(extent.ends.values()) < end):
                yield f"Taken as blank, not as lost: {_named_tracks(beyond)}"
            absent = [
                f"{numbered('cylinder', rest)} of side {side}"
                for side, cylinders in captured.items()
                if (rest := set(range(extent.ends[side])).difference(cylinders))
            ]
            if absent:
                yield f"Not in the capture, and so not judged: {'; '.join(absent)}"
        if empty := [place for place in padding if place[0] < end and place[1] in extent.ends]:
            yield f"Taken as the file's padding, not as lost: {_named_tracks(empty)}"
        if extent.cylinders.start and len(self._tracks) > 1:
            yield f"A raw image starts at cylinder {extent.cylinders.start} (see --format)"

    def _numbering(self) -> Iterator[str]:
        sides = {number: side for number, side in self._plan.sides.items() if side.own}
        doubled = [number for number, side in sides.items() if side.stepping.step == 2]
        if doubled:
            who = "The disk" if len(doubled) == len(sides) else f"Only side {doubled[0]}"
            yield f"{who} is double-stepped: it has a cylinder on every second track of the capture"
        for number, side in sides.items():
            if (first := side.stepping.offset) and self._tracks.keys() != {(0, 0)}:
                yield f"The IDs of side {number} number the cylinders from {first}, not from 0"
        held = [(c, number) for number, side in sides.items() for c in side.own]
        if len(self._tracks) == 1 < len(held):
            yield f"The drive moved during the capture, whose IDs name {_named_tracks(held)}"

    def _oddities(self) -> Iterator[str]:
        tracks = self._tracks.values()
        for side in sorted({track.side for track in tracks if track.backward}):
            yield f"Side {side} holds data that runs backwards, as on the back of a flippy disk"
        false = [Place(s.track, s.side, s.r) for t in tracks for s in t.sectors if s.stated_size]
        if false:
            yield f"Read at the size that passes the CRC, not the ID's: {describe_places(false)}"
        yield from (f"track {track.name}: {track.note}" for track in tracks if track.note)


def _astray(number: int, side: PlacedSide) -> Iterator[str]:
    if side.mirror:
        yield "Side 1 only repeats side 0, as if the drive had one head (see --sides)"
    if side.misplaced:
        if len(side.misplaced) > 1 and all(c == 2 * t for t, c in side.misplaced.items()):
            cause = "an 80-track disk in a 40-track drive"
        else:
            cause = "the head stuck or missed a step, or the disk is copy-protected"
        yield (
            f"IDs name other cylinders: {numbered('cylinder', side.misplaced.values())} on "
            f"{_named_tracks((track, number) for track in side.misplaced)} ({cause})"
        )


def what_is_on(track: TrackResult) -> str:
    """For a track that gave no data."""
    return "the file is damaged there" if track.error else str(track.content or "no sectors found")


def _named_tracks(places: Iterable[TrackPlace]) -> str:
    """As in "tracks 3.0 to 5.0, 7.1"."""
    runs: list[list[TrackPlace]] = []
    for track, side in sorted(places, key=lambda place: place[::-1]):
        if runs and runs[-1][-1] == (track - 1, side):
            runs[-1].append((track, side))
        else:
            runs.append([(track, side)])
    names = [" to ".join("{}.{}".format(*p) for p in sorted({run[0], run[-1]})) for run in runs]
    return f"track{'s' * (sum(map(len, runs)) > 1)} {', '.join(names)}"
