"""Turns the plan of an image into its bytes, and says what they lack."""

from fluxmodels.images.containers import CONTAINERS, Container
from fluxmodels.images.geometry import Geometry
from fluxmodels.images.numbering import commonest
from fluxmodels.images.plan import ImageTrack, Plan
from fluxmodels.images.raw import in_file_order
from fluxmodels.images.sector import (
    GOOD,
    NO_DATA,
    Place,
    PlannedTrack,
    Sector,
    fitted_data,
    has_data,
)
from fluxmodels.images.summary import ImageSummary


def container_for(suffix: str) -> Container | None:
    return next((each for each in CONTAINERS if suffix.lower() in each.suffixes), None)


def pack_image(plan: Plan, suffix: str, geometry: Geometry | None) -> tuple[bytes, ImageSummary]:
    left_out = [Place(sector.track, sector.side, sector.r) for sector in plan.outside]
    missing: list[Place] = []
    bad: list[Place] = []
    if container := container_for(suffix):
        tracks = [_with_stand_ins(track) for track in plan.tracks]
        data, refused, warnings = container.pack(tracks)
        left_out += refused
        for track in tracks:
            for sector in track.sectors:
                if sector.status != GOOD:
                    (bad if has_data(sector) else missing).append(Place(*track[:2], sector.r))
    else:
        by_place = {(track.cylinder, track.side): track for track in plan.tracks}
        pieces, warnings = [], ()
        for place in in_file_order(by_place, suffix, geometry):
            each = by_place[place]
            for number, size in each.slots.items():
                best = each.best.get(number)
                pieces.append(fitted_data(best, size))
                if not best or not has_data(best):
                    missing.append(Place(*place, number))
                elif best.status != GOOD or best.size != size:
                    bad.append(Place(*place, number))
            left_out += [
                Place(*place, s.r)
                for s in each.sectors
                if s.r not in each.slots or s is not each.best[s.r]
            ]
        data = b"".join(pieces)
    faults = ((*missing,), (*bad,), (*left_out,))
    return data, ImageSummary(len(data), *faults, plan.double_stepped, warnings)


def _with_stand_ins(track: ImageTrack) -> PlannedTrack:
    """IDs that were never seen get the cylinder, head, code and rate of the others."""
    place = (track.cylinder, track.side)
    c, h, code, rate = commonest(
        [(s.c, s.h, s.code, s.rate_kbps) for s in track.sectors] or [(*place, *track.recording)]
    )
    absent = [
        Sector(*place, c, h, number, size, NO_DATA, None, False, code, rate)
        for number, size in track.slots.items()
        if number not in track.best
    ]
    return PlannedTrack(*place, [*track.sectors, *absent])
