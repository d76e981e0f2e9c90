"""The one table of image files that keep each sector's ID and status beside its data."""

from collections.abc import Callable
from dataclasses import dataclass

from fluxmodels.images import d88, dsk, imd
from fluxmodels.images.sector import PackedImage, PlannedTrack, Sector


@dataclass(frozen=True)
class Container:
    """`recognises` is given a file's first bytes and its size. `suffixes` are those written.

    `unread` says what a file holds that `parse` does not give, if anything.
    """

    title: str
    suffixes: tuple[str, ...]
    recognises: Callable[[bytes, int], bool]
    parse: Callable[[bytes], list[Sector]]
    pack: Callable[[list[PlannedTrack]], PackedImage]
    unread: Callable[[bytes], str] = lambda data: ""


CONTAINERS = (
    Container("IMD", (".imd",), imd.is_imd, imd.parse_imd, imd.pack_imd),
    # Neither has .dsk, which is also the suffix of many raw images.
    Container(
        "extended DSK", (".edsk",), dsk.is_extended_dsk, dsk.parse_dsk, dsk.pack_extended_dsk
    ),
    Container("DSK", (".cpc",), dsk.is_standard_dsk, dsk.parse_dsk, dsk.pack_standard_dsk),
    Container("D88", (".d88", ".d77"), d88.is_d88, d88.parse_d88, d88.pack_d88, d88.other_disks),
)


def container_for(suffix: str) -> Container | None:
    return next((each for each in CONTAINERS if suffix.lower() in each.suffixes), None)
