"""The one table of image files that keep each sector's ID and status beside its data."""

from collections.abc import Callable
from dataclasses import dataclass

from fluxmodels.images.imd import pack_imd
from fluxmodels.images.sector import PackedImage, PlannedTrack, Sector


@dataclass(frozen=True)
class Container:
    """`recognises` is given a file's first bytes and its size. `suffixes` are those written."""

    title: str
    suffixes: tuple[str, ...]
    recognises: Callable[[bytes, int], bool]
    parse: Callable[[bytes], list[Sector]]
    pack: Callable[[list[PlannedTrack]], PackedImage]


CONTAINERS = (Container("IMD", (".imd",), lambda head, size: False, lambda data: [], pack_imd),)
