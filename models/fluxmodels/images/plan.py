"""Arranges decoded sectors into the tracks of an image, with a slot for each that is missing."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fluxmodels.images.containers import container_for
from fluxmodels.images.extent import Extent, find_extent
from fluxmodels.images.facts import DiskFacts
from fluxmodels.images.geometry import Slots, TrackPlace
from fluxmodels.images.numbering import (
    TrackContent,
    best_by_number,
    commonest,
    expected_slots,
    is_spare,
    kind_of,
)
from fluxmodels.images.placement import PlacedSide, Sectors, place_sectors
from fluxmodels.images.sector import GOOD, SectorLike
from fluxmodels.images.stepping import TRACKS_FOR_A_PATTERN


@dataclass(frozen=True)
class ImageTrack:
    """`sectors` are its own in the order found, and `best` has one of them for each number,
    unless none suits the image.

    `strays` lay on it too, but their IDs name another cylinder. `every` has both, in their order.
    """

    cylinder: int
    side: int
    slots: Slots
    sectors: Sectors
    strays: Sectors
    every: Sectors
    best: dict[int, SectorLike]

    @property
    def place(self) -> TrackPlace:
        return self.cylinder, self.side


@dataclass(frozen=True)
class Plan:
    """`tracks` are those of a raw image, and `outside` those beyond it that hold sectors."""

    facts: DiskFacts
    sides: dict[int, PlacedSide]
    extent: Extent
    tracks: list[ImageTrack]
    outside: list[ImageTrack]

    @property
    def double_stepped(self) -> bool:
        return any(side.stepping.step == 2 for side in self.sides.values())

    def track_of(self, cylinder: int, side: int) -> int:
        """The capture's number for the track on which a cylinder should lie."""
        return self.sides[side].stepping.track_of(cylinder) if side in self.sides else cylinder

    def is_on_disk(self, track: int, side: int) -> bool:
        """False for a track of the capture between cylinders, or beyond the disk and not of it."""
        cylinder = self.sides[side].stepping.cylinder_at(track) if side in self.sides else None
        if cylinder is None:
            return False
        return cylinder < self.extent.ends.get(side, 0) or (cylinder, side) in self.extent.belonging


def plan_image(sectors: Sequence[SectorLike], facts: DiskFacts) -> Plan:
    sides = place_sectors(sectors, facts)
    extent = find_extent(sides, facts)
    own = {(c, s): each for s in sides for c, each in sides[s].own.items()}
    strays = {(c, s): each for s in sides for c, each in sides[s].strays.items()}
    places = [(cylinder, side) for cylinder in extent.cylinders for side in extent.sides]
    fitting = own if container_for(facts.suffix) else _without_misfits(own, extent, facts)
    if facts.geometry:
        slots = {place: facts.geometry.at(*place).slots for place in places}
    else:
        fitting = fitting if container_for(facts.suffix) else _without_remnants(fitting)
        slots = _inferred_slots(places, strays | fitting, extent)

    position = {id(sector): n for n, sector in enumerate(sectors)}

    def track(place: TrackPlace) -> ImageTrack:
        found, foreign = own.get(place, []), strays.get(place, [])
        every = sorted(found + foreign, key=lambda s: position[id(s)]) if foreign else found
        best = best_by_number(fitting.get(place, []), place[1])
        return ImageTrack(*place, slots.get(place, {}), found, foreign, every, best)

    outside = sorted((own.keys() | strays.keys()) - slots.keys())
    return Plan(facts, sides, extent, list(map(track, slots)), list(map(track, outside)))


def _without_misfits(
    own: dict[TrackPlace, Sectors], extent: Extent, facts: DiskFacts
) -> dict[TrackPlace, Sectors]:
    """A good sector of another size or code than its place has may be left from an older format.

    In a raw image it would pass for the lost one, and shift all that follows.
    """
    seen = Counter((sector.r, kind_of(sector)) for track in own.values() for sector in track)

    def suits(sector: SectorLike, place: TrackPlace, usual: tuple[str, int]) -> bool:
        if facts.geometry:
            size = facts.geometry.at(*place).slots.get(sector.r, sector.size)
            return kind_of(sector) == (usual[0], size)
        if extent.kind:
            return kind_of(sector) == extent.kind
        elsewhere = seen[sector.r, usual]
        return elsewhere < TRACKS_FOR_A_PATTERN or elsewhere <= seen[sector.r, kind_of(sector)]

    kept = {}
    for place, track in own.items():
        usual = commonest(map(kind_of, track))
        kept[place] = [s for s in track if s.status != GOOD or suits(s, place, usual)]
    return kept


def _without_remnants(own: dict[TrackPlace, Sectors]) -> dict[TrackPlace, Sectors]:
    """A few sectors unlike the rest of their side are no track of a raw image.

    They are what is left of an older format, or copy protection. Boot tracks may be as they like.
    """
    slots = _slots_of(own)
    kept = dict(own)
    for side in {side for _, side in slots}:
        sizes = {place: sum(each.values()) for place, each in slots.items() if place[1] == side}
        usual, count = Counter(sizes.values()).most_common(1)[0]
        for place, size in sizes.items() if count >= TRACKS_FOR_A_PATTERN else ():
            if 2 * size < usual and slots[place] != slots.get((0, side)):
                kept[place] = []
    return kept


def _slots_of(found: dict[TrackPlace, Sectors]) -> dict[TrackPlace, Slots]:
    contents = {}
    for place in filter(found.get, found):
        sectors = [sector for sector in found[place] if not is_spare(sector, found[place])]
        contents[place] = TrackContent.of(list(best_by_number(sectors, place[1]).values()))
    return dict(zip(contents, expected_slots(list(contents.values())), strict=True))


def _inferred_slots(
    places: list[TrackPlace], found: dict[TrackPlace, Sectors], extent: Extent
) -> dict[TrackPlace, Slots]:
    known = _slots_of({place: found.get(place, []) for place in places})
    if not known:
        return {}
    if extent.kind:
        # The boot sector knows of a last sector that is lost on every track.
        count, size = extent.sectors, extent.kind[1]
        for place, slots in known.items():
            if set(slots.values()) == {size} and min(slots) == 1 and max(slots) < count:
                known[place] = dict.fromkeys(range(1, count + 1), size)

    def nearest(cylinder: int, side: int) -> Slots:
        # Cylinder 0 is often unlike the rest, so it is the last choice as a pattern.
        return known[min(known, key=lambda p: (p[0] == 0, p[1] != side, abs(p[0] - cylinder)))]

    return {place: known.get(place) or nearest(*place) for place in places}
