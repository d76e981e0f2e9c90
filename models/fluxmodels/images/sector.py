"""A sector as the image readers give it and the image writers take it."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

GOOD, BAD_CRC, NO_DATA = "good", "bad-crc", "no-data"


@dataclass(frozen=True)
class Sector:
    """`track` and `side` are where it lay; `c`, `h` and `r` are what its ID says.

    `size` is in bytes, and `status` is "good", "bad-crc" or "no-data". `stated_size` is the size
    that the ID gives, if the data has another.
    """

    track: int
    side: int
    c: int
    h: int
    r: int
    size: int
    status: str
    data: bytes | None
    deleted: bool = False
    code: str = "mfm"
    rate_kbps: float = 250.0
    stated_size: int | None = None


class SectorLike(Protocol):
    """Any object with the attributes of `Sector`."""

    @property
    def track(self) -> int: ...
    @property
    def side(self) -> int: ...
    @property
    def c(self) -> int: ...
    @property
    def h(self) -> int: ...
    @property
    def r(self) -> int: ...
    @property
    def size(self) -> int: ...
    @property
    def status(self) -> str: ...
    @property
    def data(self) -> bytes | None: ...
    @property
    def deleted(self) -> bool: ...
    @property
    def code(self) -> str: ...
    @property
    def rate_kbps(self) -> float: ...


class Place(NamedTuple):
    """Sector number `r` of a track."""

    track: int
    side: int
    r: int


class PlannedTrack(NamedTuple):
    """Every sector that a container is to hold on one track, in order."""

    cylinder: int
    side: int
    sectors: list[SectorLike]


class PackedImage(NamedTuple):
    """A container's bytes, the sectors that it cannot hold, and what else it falsifies."""

    data: bytes
    left_out: tuple[Place, ...] = ()
    warnings: tuple[str, ...] = ()


def has_data(sector: SectorLike) -> bool:
    return sector.status != NO_DATA and bool(sector.data)


def quality(sector: SectorLike) -> tuple[bool, bool]:
    """Orders the reads of one sector, from worst to best."""
    return sector.status == GOOD, has_data(sector)


def fitted_data(sector: SectorLike | None, size: int) -> bytes:
    """Exactly `size` bytes: what was read, then zeros."""
    data = sector.data if sector and has_data(sector) else None
    return bytes(data or b"")[:size].ljust(size, b"\0")
