"""Raw sector images: the data alone, by cylinder, then side, then sector number."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from fluxmodels.atomic import open_atomic
from fluxmodels.errors import InputError
from fluxmodels.files.capture import naming
from fluxmodels.images.geometry import Geometry, geometry_for_size, geometry_named
from fluxmodels.images.plan import Plan, TrackPlace, plan_image
from fluxmodels.images.sector import GOOD, Place, Sector, SectorLike, fitted_data, has_data
from fluxmodels.images.summary import ImageSummary


@dataclass(frozen=True)
class RawImage:
    """The content of a whole disk of a standard format."""

    geometry: Geometry
    data: bytes

    def __post_init__(self) -> None:
        _require_size(len(self.data), self.geometry)

    def track(self, cylinder: int, side: int) -> list[Sector]:
        """The sectors of one track, in the order of their numbers."""
        geometry, size = self.geometry, self.geometry.sector_bytes
        if not (0 <= cylinder < geometry.cylinders and 0 <= side < geometry.sides):
            raise InputError(
                f"{geometry.name} has no track {cylinder}.{side}: it has cylinders "
                f"0-{geometry.cylinders - 1} and {geometry.sides} side(s)"
            )
        start = (cylinder * geometry.sides + side) * geometry.sectors * size
        return [
            Sector(
                *(cylinder, side, cylinder, side, number, size, GOOD),
                self.data[start + slot * size : start + (slot + 1) * size],
                code=geometry.code,
                rate_kbps=geometry.rate_kbps,
            )
            for slot, number in enumerate(geometry.sector_numbers)
        ]


def read_raw_image(path: str | os.PathLike[str], format_name: str | None = None) -> RawImage:
    """Read an image of the named format, or of the format that its size gives."""
    path = Path(path)
    geometry = geometry_named(format_name) if format_name else None
    with naming(path):
        size_bytes = path.stat().st_size
        if not path.is_file():
            raise InputError("not an ordinary file")
        geometry = geometry or geometry_for_size(size_bytes)
        _require_size(size_bytes, geometry)
        return RawImage(geometry, path.read_bytes())


def _require_size(size_bytes: int, geometry: Geometry) -> None:
    if size_bytes != geometry.size_bytes:
        raise InputError(
            f"the image has {size_bytes} bytes, but {geometry.name} has {geometry.size_bytes}"
        )


def write_raw_image(
    path: str | os.PathLike[str],
    sectors: Iterable[SectorLike],
    *,
    tracks: Iterable[TrackPlace] = (),
    damaged: Iterable[TrackPlace] = (),
    geometry: Geometry | None = None,
) -> ImageSummary:
    """Write decoded sectors, with zeros in place of those that are missing.

    `tracks` are all the (cylinder, side) of the capture, and `damaged` those that did not load.
    Without a `geometry`, the sectors themselves give the layout.
    """
    plan = plan_image(sectors, tracks, damaged, geometry)
    with open_atomic(Path(path)) as file:
        for track in plan.tracks:
            file.writelines(fitted_data(track.best.get(r), size) for r, size in track.slots.items())
    return _summary(plan)


def summarize(
    sectors: Iterable[SectorLike],
    *,
    tracks: Iterable[TrackPlace] = (),
    damaged: Iterable[TrackPlace] = (),
    geometry: Geometry | None = None,
) -> ImageSummary:
    """What `write_raw_image` would return, with nothing written."""
    return _summary(plan_image(sectors, tracks, damaged, geometry))


def _summary(plan: Plan) -> ImageSummary:
    missing, bad = [], []
    left_out = [Place(sector.track, sector.side, sector.r) for sector in plan.outside]
    for track in plan.tracks:
        for number, size in track.slots.items():
            sector, place = track.best.get(number), Place(track.cylinder, track.side, number)
            if not sector or not has_data(sector):
                missing.append(place)
            elif sector.status != GOOD or sector.size != size:
                bad.append(place)
        left_out += [
            Place(track.cylinder, track.side, sector.r)
            for sector in track.sectors
            if sector.r not in track.slots or sector is not track.best[sector.r]
        ]
    size_bytes = sum(sum(track.slots.values()) for track in plan.tracks)
    return ImageSummary(size_bytes, (*missing,), (*bad,), (*left_out,), plan.double_stepped)
