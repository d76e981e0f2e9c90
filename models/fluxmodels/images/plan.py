"""Arrange decoded sectors into the tracks of an image, with a slot for each that is missing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fluxmodels.images.formats import GEOMETRIES
from fluxmodels.images.geometry import Geometry, Slots, TrackPlace
from fluxmodels.images.numbering import TrackContent, commonest, expected_slots
from fluxmodels.images.sector import GOOD, SectorLike, has_data


@dataclass(frozen=True)
class ImageTrack:
    """`sectors` has every distinct ID in the order found, and `best` one for each number."""

    cylinder: int
    side: int
    slots: Slots
    sectors: list[SectorLike]
    best: dict[int, SectorLike]
    recording: tuple[str, float]


@dataclass(frozen=True)
class Plan:
    tracks: list[ImageTrack]
    outside: list[SectorLike]
    double_stepped: bool


def plan_image(
    sectors: Iterable[SectorLike],
    tracks: Iterable[TrackPlace],
    damaged: Iterable[TrackPlace],
    geometry: Geometry | None,
) -> Plan:
    sectors = list(sectors)
    step = 2 if _is_double_stepped(sectors) else 1
    found = _by_track(sectors, step)
    best = {place: _best_by_number(found[place], place) for place in found}
    if geometry:
        layout = {place: geometry.at(*place).slots for place in geometry.places}
    else:
        listed, lost = ({(c // step, s) for c, s in places} for places in (tracks, damaged))
        layout = _infer_layout(best, listed | lost, lost)
    recording = commonest([(s.code, s.rate_kbps) for s in sectors] or [("mfm", 250.0)])
    planned = [
        ImageTrack(*place, slots, found.get(place, []), best.get(place, {}), recording)
        for place, slots in layout.items()
    ]
    outside = [sector for place in found if place not in layout for sector in found[place]]
    return Plan(planned, outside, step == 2)


def _is_double_stepped(sectors: list[SectorLike]) -> bool:
    """A 40-track disk in an 80-track drive: cylinder n lies on track 2n."""
    even = [sector for sector in sectors if sector.track and sector.track % 2 == 0]
    halved = [sector for sector in even if 2 * sector.c == sector.track]
    return len({sector.track for sector in halved}) >= 2 and len(halved) > 0.9 * len(even)


def _by_track(sectors: list[SectorLike], step: int) -> dict[TrackPlace, list[SectorLike]]:
    by_id: dict[TrackPlace, dict[tuple[int, ...], SectorLike]] = defaultdict(dict)
    for sector in sorted(sectors, key=lambda sector: (sector.track % step, sector.track)):
        # Between two cylinders the head picks up either, and the ID says which.
        is_next = sector.track % step and sector.c == sector.track // step + 1
        copies = by_id[sector.track // step + bool(is_next), sector.side]
        key = (sector.c, sector.h, sector.r, sector.size)
        copies[key] = max(copies.get(key, sector), sector, key=_quality)
    return {place: list(by_id[place].values()) for place in sorted(by_id)}


def _quality(sector: SectorLike) -> tuple[bool, bool]:
    return sector.status == GOOD, has_data(sector)


def _best_by_number(sectors: list[SectorLike], place: TrackPlace) -> dict[int, SectorLike]:
    """Of IDs with one number: that which names this cylinder, then the best read."""

    def rank(sector: SectorLike) -> tuple[bool, ...]:
        return sector.c == place[0], *_quality(sector), sector.h == place[1]

    best: dict[int, SectorLike] = {}
    for sector in sectors:
        best[sector.r] = max(best.get(sector.r, sector), sector, key=rank)
    return best


def _infer_layout(
    best: dict[TrackPlace, dict[int, SectorLike]], listed: set[TrackPlace], lost: set[TrackPlace]
) -> dict[TrackPlace, Slots]:
    if not best:
        return {}
    contents = [TrackContent.of(list(sectors.values())) for sectors in best.values()]
    known = dict(zip(best, expected_slots(contents), strict=True))
    # A side with no sectors is blank, unless none of its tracks could be read at all.
    sides = {s for _, s in known} | ({s for _, s in lost} - {s for _, s in listed - lost})
    cylinders = _cylinders(known, [c for c, _ in listed], [c for c, s in lost if s in sides])

    def nearest(cylinder: int, side: int) -> Slots:
        # Cylinder 0 is often unlike the rest, so it is the last choice as a pattern.
        return known[min(known, key=lambda p: (p[0] == 0, p[1] != side, abs(p[0] - cylinder)))]

    return {(c, s): known.get((c, s)) or nearest(c, s) for c in cylinders for s in sorted(sides)}


def _cylinders(known: dict[TrackPlace, Slots], listed: Sequence[int], lost: Sequence[int]) -> range:
    held = {cylinder for cylinder, _ in known} | set(lost)
    first, stop = min(held.union(listed)), max(held) + 1
    # A capture of most of a disk starts at 0, and one of a few inner cylinders where it starts.
    if first < len(held):
        first = 0
    # Blank tracks at the end are beyond the disk, unless a standard format has them.
    sizes = list(known[max(known)].values())
    standard = [
        geometry.cylinders
        for geometry in GEOMETRIES.values()
        if sizes == [geometry.sector_bytes] * geometry.sectors
        and 0.9 * geometry.cylinders <= stop <= geometry.cylinders <= max(listed, default=0) + 1
    ]
    return range(first, min(standard, default=stop))
