"""Writes sectors as the kind of image that the file's name asks for."""

import os
from collections.abc import Iterable
from pathlib import Path

from fluxmodels.atomic import write_atomic
from fluxmodels.errors import InputError
from fluxmodels.images.geometry import Geometry, TrackPlace
from fluxmodels.images.packing import container_for, pack_image
from fluxmodels.images.plan import plan_image
from fluxmodels.images.sector import SectorLike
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
    return _write(Path(path), Path(path).suffix, sectors, tracks, damaged, geometry)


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
    return _write(Path(path), suffix, sectors, tracks, damaged, geometry)


def write_imd(
    path: str | os.PathLike[str],
    sectors: Iterable[SectorLike],
    *,
    tracks: Iterable[TrackPlace] = (),
    damaged: Iterable[TrackPlace] = (),
    geometry: Geometry | None = None,
) -> ImageSummary:
    """`write_image` for an IMD file of any name."""
    return _write(Path(path), _IMD, sectors, tracks, damaged, geometry)


def summarize(
    sectors: Iterable[SectorLike],
    *,
    tracks: Iterable[TrackPlace] = (),
    damaged: Iterable[TrackPlace] = (),
    geometry: Geometry | None = None,
) -> ImageSummary:
    """What `write_raw_image` would return, with nothing written."""
    return pack_image(plan_image(sectors, tracks, damaged, geometry), _RAW, geometry)[1]


def _write(
    path: Path,
    suffix: str,
    sectors: Iterable[SectorLike],
    tracks: Iterable[TrackPlace],
    damaged: Iterable[TrackPlace],
    geometry: Geometry | None,
) -> ImageSummary:
    plan = plan_image(sectors, tracks, damaged, geometry)
    if not plan.tracks:
        raise InputError(f"{path}: not written, as there are no sectors to put in it")
    data, summary = pack_image(plan, suffix, geometry)
    write_atomic(path, data)
    return summary
