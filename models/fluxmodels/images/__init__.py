"""Sector images: the standard geometries, raw images in and out, IMD out. See docs/formats.md."""

from fluxmodels.images.geometry import GEOMETRIES, Geometry, geometry_for_size, geometry_named
from fluxmodels.images.imd import write_imd
from fluxmodels.images.raw import RawImage, read_raw_image, summarize, write_raw_image
from fluxmodels.images.sector import Place, Sector, SectorLike
from fluxmodels.images.summary import ImageSummary
from fluxmodels.images.writing import write_image

__all__ = [
    "GEOMETRIES",
    "Geometry",
    "ImageSummary",
    "Place",
    "RawImage",
    "Sector",
    "SectorLike",
    "geometry_for_size",
    "geometry_named",
    "read_raw_image",
    "summarize",
    "write_image",
    "write_imd",
    "write_raw_image",
]
