"""Turns the plan of an image into its bytes, and says what they lack."""

from dataclasses import dataclass, field

from fluxmodels.images.containers import Container, container_for
from fluxmodels.images.formats import formats_with_suffix
from fluxmodels.images.geometry import AMIGA
from fluxmodels.images.numbering import commonest, is_spare, layout_of
from fluxmodels.images.placement import LeftOut, Sectors
from fluxmodels.images.plan import ImageTrack, Plan
from fluxmodels.images.raw import in_file_order
from fluxmodels.images.sector import (
    GOOD,
    NO_DATA,
    Place,
    PlannedTrack,
    Sector,
    SectorLike,
    fitted_data,
    has_data,
)
from fluxmodels.images.summary import ImageSummary


@dataclass
class Image:
    """`missing` and `damaged` are slots, by cylinder. It is `empty` with no sector's data in it."""

    plan: Plan
    data: bytes = b""
    empty: bool = True
    missing: list[Place] = field(default_factory=list)
    damaged: list[Place] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def summary(self) -> ImageSummary:
        left_out = [
            Place(each.sector.track, each.sector.side, each.sector.r) for each in self.left_out
        ]
        faults = ((*self.missing,), (*self.damaged,), (*left_out,))
        return ImageSummary(len(self.data), *faults, self.plan.double_stepped, (*self.warnings,))

    def leave_out(self, sectors: Sectors, reason: str, *, lost: bool = True) -> None:
        self.left_out += [LeftOut(sector, reason, lost) for sector in sectors]


def pack_image(plan: Plan) -> Image:
    image = Image(plan, left_out=[each for side in plan.sides.values() for each in side.left_out])
    facts = plan.facts
    container = container_for(facts.suffix)
    for track in plan.tracks:
        for number in track.slots:
            best, place = track.best.get(number), Place(*track.place, number)
            if not best or not has_data(best):
                image.missing.append(place)
            elif best.status != GOOD:
                image.damaged.append(place)
    # A container keeps a duplicator's tracks too, unless the user has set its size.
    keeps_outside = container and not (facts.geometry or facts.cylinders or facts.sides)
    if not keeps_outside:
        for track in plan.outside:
            lost = track.place in plan.extent.belonging
            image.leave_out(track.every, _outside(plan, track), lost=lost)
    if container:
        _pack_container(image, container, [*plan.tracks, *(plan.outside if keeps_outside else ())])
    else:
        _pack_raw(image)
    return image


def _outside(plan: Plan, track: ImageTrack) -> str:
    extent = plan.extent
    if track.side in extent.ends:
        return f"beyond cylinder {extent.ends[track.side] - 1} (see --cylinders)"
    return f"on a side that the disk lacks, by {extent.source} (see --sides)"


def _pack_raw(image: Image) -> None:
    facts = image.plan.facts
    tracks = {track.place: track for track in image.plan.tracks}
    image.data = b"".join(
        fitted_data(tracks[place].best.get(number), size)
        for place in in_file_order(tracks, facts.suffix, facts.geometry)
        for number, size in tracks[place].slots.items()
    )
    image.empty = len(image.missing) == sum(len(track.slots) for track in tracks.values())
    for track in tracks.values():
        image.leave_out(track.strays, "its ID names another cylinder")
        for sector in track.sectors:
            best = track.best.get(sector.r)
            if sector.r not in track.slots and is_spare(sector, track.sectors):
                image.leave_out([sector], "the track's spare", lost=False)
            elif sector.r not in track.slots:
                image.leave_out([sector], "a raw image has no place for its number (IMD has)")
            elif not best:
                image.leave_out([sector], "its place has another size or code (IMD keeps it)")
            elif sector is not best:
                same = (sector.status, sector.data) == (GOOD, best.data)
                image.leave_out([sector], "its number occurs twice (IMD keeps both)", lost=not same)
    named = formats_with_suffix(facts.suffix)
    layouts = [track.slots for track in tracks.values()]
    if named and not facts.geometry and not any(each.slots in layouts for each in named):
        names = ", ".join(each.name for each in named)
        image.warnings.append(f"a {facts.suffix} file should hold {names}, and this disk is not so")


def _pack_container(image: Image, container: Container, tracks: list[ImageTrack]) -> None:
    geometry = image.plan.facts.geometry
    every = [sector for track in tracks for sector in track.every]
    usual = commonest([(s.code, s.rate_kbps) for s in every] or [("mfm", 250.0)])
    planned = []
    for track in sorted(tracks, key=lambda track: track.place):
        amiga = [s for s in track.every if AMIGA in (layout_of(s), geometry and geometry.layout)]
        held = [sector for sector in track.every if sector not in amiga]
        image.leave_out(amiga, f"{container.title} cannot hold Amiga sectors (.adf can)")
        if held or not amiga:
            planned.append(PlannedTrack(*track.place, held + _stand_ins(track, held, usual)))
    image.data, refused, warnings = container.pack(planned)
    image.warnings += warnings
    for each in planned:
        gone = [s for s in each.sectors if Place(*each[:2], s.r) in refused and has_data(s)]
        image.leave_out(gone, f"{container.title} cannot hold it")
        image.empty &= sum(map(has_data, each.sectors)) == len(gone)


def _stand_ins(track: ImageTrack, held: Sectors, usual: tuple[str, float]) -> list[SectorLike]:
    """IDs that were never seen get the cylinder, head, code and rate of the others."""
    c, h, code, rate_kbps = commonest(
        [(s.c, s.h, s.code, s.rate_kbps) for s in track.sectors or held] or [(*track.place, *usual)]
    )
    seen = {sector.r for sector in track.sectors or held}
    return [
        Sector(*track.place, c, h, number, size, NO_DATA, None, False, code, rate_kbps)
        for number, size in track.slots.items()
        if number not in seen
    ]
