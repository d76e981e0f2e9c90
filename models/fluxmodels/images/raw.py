"""Reads raw sector images, which hold the data alone, and works out their format."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from fluxmodels.errors import InputError
from fluxmodels.files.capture import naming
from fluxmodels.images.boot_sector import DeclaredSize, declared_sizes
from fluxmodels.images.formats import (
    DISK_FORMATS,
    GEOMETRIES,
    formats_with_suffix,
    geometry_named,
)
from fluxmodels.images.geometry import ALTERNATE, SEQUENTIAL, SWAPPED, Geometry, TrackPlace
from fluxmodels.images.sector import GOOD, Sector

MAX_IMAGE_BYTES = 16 << 20
PLAIN_SUFFIXES = (".img", ".ima", ".dsk", ".vfd", ".flp")
# As Greaseweazle has it, these suffixes set the order of the sides, whatever the format.
_SIDE_ORDERS = {".ssd": SEQUENTIAL} | dict.fromkeys((".d81", ".d1m", ".d2m", ".d4m"), SWAPPED)
# Emulators leave off the unused end of these.
_OFTEN_SHORT = (".ssd", ".dsd", ".trd")
# Formatters squeeze up to this many cylinders in beyond the standard ones.
EXTRA_CYLINDERS = 4


@dataclass(frozen=True)
class RawImage:
    """The content of a whole disk, by cylinder, then side, then sector number."""

    geometry: Geometry
    data: bytes

    def __post_init__(self) -> None:
        _require_size(len(self.data), self.geometry)

    def track(self, cylinder: int, side: int) -> list[Sector]:
        """The sectors of one track, in the order of their numbers."""
        disk = self.geometry
        if not (0 <= cylinder < disk.cylinders and 0 <= side < disk.sides):
            raise InputError(
                f"{disk.name} has no track {cylinder}.{side}: it has cylinders "
                f"0-{disk.cylinders - 1} and {disk.sides} side(s)"
            )
        track, start = disk.at(cylinder, side), disk.bytes_before(cylinder, side)
        sectors = []
        for number, size in track.slots.items():
            named = (cylinder, track.id_head(side), number, size)
            data = self.data[start : start + size]
            sectors.append(
                Sector(cylinder, side, *named, GOOD, data, False, track.code, track.rate_kbps)
            )
            start += size
        return sectors


def read_raw_image(
    path: str | os.PathLike[str], format_name: str | Geometry | None = None
) -> RawImage:
    """Read an image of the named format, or of that which its suffix, size and content give."""
    path = Path(path)
    geometry = geometry_named(format_name) if format_name else None
    with naming(path):
        return parse_raw_image(read_image_bytes(path), path.suffix, geometry)


def read_image_bytes(path: Path) -> bytes:
    size_bytes = path.stat().st_size
    if not path.is_file():
        raise InputError("not an ordinary file")
    if size_bytes > MAX_IMAGE_BYTES:
        raise InputError(f"{size_bytes} bytes is more than a floppy image's {MAX_IMAGE_BYTES}")
    return path.read_bytes()


def parse_raw_image(data: bytes, suffix: str, geometry: Geometry | None) -> RawImage:
    suffix = suffix.lower()
    if not data:
        raise InputError("the image is empty")
    geometry = geometry or _format_of(data, suffix)
    if suffix in _OFTEN_SHORT:
        data = data.ljust(geometry.size_bytes, b"\0")
    _require_size(len(data), geometry)
    tracks, start = {}, 0
    for place in in_file_order(geometry.places, suffix, geometry):
        size = sum(geometry.at(*place).slots.values())
        tracks[place] = data[start : start + size]
        start += size
    return RawImage(geometry, b"".join(tracks[place] for place in geometry.places))


def in_file_order(
    places: Iterable[TrackPlace], suffix: str, geometry: Geometry | None
) -> list[TrackPlace]:
    order = _SIDE_ORDERS.get(suffix.lower(), geometry.side_order if geometry else ALTERNATE)
    if order == SEQUENTIAL:
        return sorted(places, key=lambda place: place[::-1])
    return sorted(places, key=lambda place: (place[0], -place[1] if order == SWAPPED else place[1]))


def _require_size(size_bytes: int, geometry: Geometry) -> None:
    if size_bytes != geometry.size_bytes:
        raise InputError(
            f"the image has {size_bytes} bytes, but {geometry.name} has {geometry.size_bytes}"
        )


def _format_of(data: bytes, suffix: str) -> Geometry:
    size, family = len(data), formats_with_suffix(suffix)
    plain = [each for each in GEOMETRIES.values() if each.size_bytes == size]
    if plain and not family:
        return plain[0]
    for declared in declared_sizes(data):
        for each in _as_declared(declared, family or DISK_FORMATS.values()):
            if each.size_bytes == size or (suffix in _OFTEN_SHORT and each.size_bytes > size):
                return each
    fits = _of_size(size, suffix, family) or plain
    if len({_recording(each) for each in fits}) > 1:
        names = ", ".join(each.name for each in fits)
        raise InputError(f"{size} bytes fits several formats: {names}; name one with --format")
    if not fits:
        sizes = ", ".join(f"{g.size_bytes} ({g.name})" for g in family or GEOMETRIES.values())
        raise InputError(f"{size} bytes is the size of no known format, such as {sizes}")
    return fits[0]


def _as_declared(declared: DeclaredSize, formats: Iterable[Geometry]) -> list[Geometry]:
    """The formats with the declared track, those of the declared size first."""
    alike = [
        each
        for each in formats
        if (each.sectors, each.sector_bytes) == (declared.sectors, declared.sector_bytes)
        and each.first_sector == declared.first_sector
    ]
    alike.sort(key=lambda g: (g.sides != declared.sides, abs(g.cylinders - declared.cylinders)))
    return [
        replace(each, cylinders=declared.cylinders, sides=declared.sides or each.sides)
        for each in alike
    ]


def _of_size(size: int, suffix: str, family: list[Geometry]) -> list[Geometry]:
    fits = [each for each in family or DISK_FORMATS.values() if each.size_bytes == size]
    longer = (
        replace(each, cylinders=each.cylinders + extra)
        for each in family
        for extra in range(1, EXTRA_CYLINDERS + 1)
    )
    roomy = [each for each in family if suffix in _OFTEN_SHORT and each.size_bytes > size]
    return fits or [each for each in longer if each.size_bytes == size] or roomy[:1]


def _recording(geometry: Geometry) -> object:
    """Equal for formats that differ only in gaps and sector order, which no reader minds."""
    ids = (*geometry.slots.items(), *geometry.id_heads[: geometry.sides])
    return geometry.cylinders, geometry.sides, geometry.layout_name, geometry.rate_kbps, ids
