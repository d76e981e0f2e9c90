"""Write sectors in the format that the file's name asks for."""

import os
from collections.abc import Iterable
from pathlib import Path

from fluxmodels.images.geometry import Geometry
from fluxmodels.images.imd import write_imd
from fluxmodels.images.plan import TrackPlace
from fluxmodels.images.raw import write_raw_image
from fluxmodels.images.sector import SectorLike
from fluxmodels.images.summary import ImageSummary


def write_image(
    path: str | os.PathLike[str],
    sectors: Iterable[SectorLike],
    *,
    tracks: Iterable[TrackPlace] = (),
    damaged: Iterable[TrackPlace] = (),
    geometry: Geometry | None = None,
) -> ImageSummary:
    """`write_imd` for a name that ends in .imd, and `write_raw_image` for any other."""
    write = write_imd if Path(path).suffix.lower() == ".imd" else write_raw_image
    return write(path, sectors, tracks=tracks, damaged=damaged, geometry=geometry)
