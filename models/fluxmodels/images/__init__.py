"""Disk formats, and sector images in and out. See docs/disk-formats.md."""

from fluxmodels.images.formats import DISK_FORMATS, GEOMETRIES, geometry_for_size, geometry_named
from fluxmodels.images.geometry import Geometry
from fluxmodels.images.opening import SectorImage, open_image
from fluxmodels.images.raw import RawImage, read_raw_image
from fluxmodels.images.sector import Place, Sector, SectorLike
from fluxmodels.images.summary import ImageSummary
from fluxmodels.images.writing import summarize, write_image, write_imd, write_raw_image

__all__ = [
    "DISK_FORMATS",
    "GEOMETRIES",
    "Geometry",
    "ImageSummary",
    "Place",
    "RawImage",
    "Sector",
    "SectorImage",
    "SectorLike",
    "geometry_for_size",
    "geometry_named",
    "open_image",
    "read_raw_image",
    "summarize",
    "write_image",
    "write_imd",
    "write_raw_image",
]
