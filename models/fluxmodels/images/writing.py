"""Writes sectors as the kind of image that the file's name asks for."""

import os
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from fluxmodels.atomic import write_atomic
from fluxmodels.errors import InputError
from fluxmodels.images.containers import container_for
from fluxmodels.images.facts import DiskFacts
from fluxmodels.images.geometry import Geometry, TrackPlace
from fluxmodels.images.packing import Image, pack_image
from fluxmodels.images.placement import id_of
from fluxmodels.images.plan import plan_image
from fluxmodels.images.sector import GOOD, SectorLike, quality
from fluxmodels.images.summary import ImageSummary

_RAW, _IMD = ".img", ".imd"


def write_image(
    path: str | os.PathLike[str],
    sectors: Iterable[SectorLike],
    *,
    tracks: Iterable[TrackPlace] = (),
    damaged: Iterable[TrackPlace] = (),
    geometry: Geometry | None = None,
) -> ImageSummary:
    """Write a container if the suffix is that of one, and otherwise a raw image.

    `tracks` are all the (cylinder, side) of the capture, and `damaged` those that did not load.
    Without a `geometry`, the sectors themselves give the layout. A missing sector keeps its place.
    """
    return save_image(Path(path), _image(Path(path).suffix, sectors, tracks, damaged, geometry))


def write_raw_image(
    path: str | os.PathLike[str],
    sectors: Iterable[SectorLike],
    *,
    tracks: Iterable[TrackPlace] = (),
    damaged: Iterable[TrackPlace] = (),
    geometry: Geometry | None = None,
) -> ImageSummary:
    """`write_image` for a raw image of any name."""
    suffix = Path(path).suffix
    suffix = _RAW if container_for(suffix) else suffix
    return save_image(Path(path), _image(suffix, sectors, tracks, damaged, geometry))


def write_imd(
    path: str | os.PathLike[str],
    sectors: Iterable[SectorLike],
    *,
    tracks: Iterable[TrackPlace] = (),
    damaged: Iterable[TrackPlace] = (),
    geometry: Geometry | None = None,
) -> ImageSummary:
    """`write_image` for an IMD file of any name."""
    return save_image(Path(path), _image(_IMD, sectors, tracks, damaged, geometry))


def summarize(
    sectors: Iterable[SectorLike],
    *,
    tracks: Iterable[TrackPlace] = (),
    damaged: Iterable[TrackPlace] = (),
    geometry: Geometry | None = None,
) -> ImageSummary:
    """What `write_raw_image` would return, with nothing written."""
    return _image(_RAW, sectors, tracks, damaged, geometry).summary


def save_image(path: Path, image: Image, *, allow_blank: bool = True) -> ImageSummary:
    """Refuses an image with no data, unless it is the blank disk of a stated format."""
    blank = allow_blank and image.plan.facts.geometry and not image.left_out
    if image.empty and not blank:
        raise InputError(f"{path}: not written, as it would hold no sector's data")
    write_atomic(path, image.data)
    return image.summary


def _image(
    suffix: str,
    sectors: Iterable[SectorLike],
    tracks: Iterable[TrackPlace],
    damaged: Iterable[TrackPlace],
    geometry: Geometry | None,
) -> Image:
    facts = DiskFacts(
        tracks=frozenset(tracks),
        damaged=frozenset(damaged),
        geometry=geometry,
        sides=geometry.sides if geometry else None,
        suffix=suffix,
    )
    return pack_image(plan_image(_without_rereads(sectors), facts))


def _without_rereads(sectors: Iterable[SectorLike]) -> list[SectorLike]:
    """A caller may pass several reads of a disk. Only good ones that differ are two sectors."""
    kept: list[SectorLike] = []
    positions: dict[object, list[int]] = defaultdict(list)
    for sector in sectors:
        earlier = positions[sector.track, sector.side, *id_of(sector)]
        if not earlier or all(
            kept[n].status == sector.status == GOOD and kept[n].data != sector.data for n in earlier
        ):
            earlier.append(len(kept))
            kept.append(sector)
        elif quality(sector) > quality(kept[earlier[0]]):
            kept[earlier[0]] = sector
    return kept
