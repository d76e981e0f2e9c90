"""Opens any sector image: raw, or in a container."""

import os
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from fluxmodels.errors import InputError
from fluxmodels.files.capture import naming
from fluxmodels.images.containers import CONTAINERS, Container
from fluxmodels.images.formats import (
    DISK_FORMATS,
    formats_with_suffix,
    formats_with_track,
    geometry_named,
)
from fluxmodels.images.geometry import Geometry, TrackPlace
from fluxmodels.images.numbering import commonest
from fluxmodels.images.raw import PLAIN_SUFFIXES, parse_raw_image, read_image_bytes
from fluxmodels.images.sector import Sector

_HEAD_BYTES = 1024


@dataclass(frozen=True)
class SectorImage:
    """The sectors of a disk. For a container, `geometry` is the format that its usual track has.

    `note` says if part of the file was not read.
    """

    geometry: Geometry
    _tracks: dict[TrackPlace, list[Sector]] = field(repr=False)
    container: Container | None = None
    note: str = ""

    @property
    def places(self) -> list[TrackPlace]:
        return sorted(self._tracks)

    def track(self, cylinder: int, side: int) -> list[Sector]:
        """As they pass the head after the index. A track that the image lacks has none."""
        return list(self._tracks.get((cylinder, side), ()))


def open_image(
    source: str | os.PathLike[str] | bytes | bytearray, format_name: str | Geometry | None = None
) -> SectorImage:
    """A container is known by its content, and a raw image by its suffix, size and boot sector."""
    geometry = geometry_named(format_name) if format_name else None
    if isinstance(source, bytes | bytearray):
        return _parse(bytes(source), "", geometry)
    path = Path(source)
    with naming(path):
        return _parse(read_image_bytes(path), path.suffix.lower(), geometry)


def is_sector_image(path: Path) -> bool:
    """A raw image has no signature, and may hold anything: only its name and size can tell."""
    if not path.is_file():
        return False
    suffix, size = path.suffix.lower(), path.stat().st_size
    with naming(path), path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    return (
        suffix in PLAIN_SUFFIXES
        or bool(formats_with_suffix(suffix))
        or any(suffix in each.suffixes or each.recognises(head, size) for each in CONTAINERS)
        or any(each.size_bytes == size for each in DISK_FORMATS.values())
    )


def _parse(data: bytes, suffix: str, geometry: Geometry | None) -> SectorImage:
    for container in CONTAINERS:
        if container.recognises(data[:_HEAD_BYTES], len(data)):
            return _from_container(container, data, geometry)
    for container in CONTAINERS:
        if suffix in container.suffixes:
            raise InputError(f"it is named as {container.title}, but has no such header")
    image = parse_raw_image(data, suffix, geometry)
    tracks = {}
    for place in image.geometry.places:
        by_number = {sector.r: sector for sector in image.track(*place)}
        tracks[place] = [by_number[number] for number in image.geometry.sector_order(*place)]
    return SectorImage(image.geometry, tracks)


def _from_container(container: Container, data: bytes, geometry: Geometry | None) -> SectorImage:
    tracks: dict[TrackPlace, list[Sector]] = defaultdict(list)
    for sector in container.parse(data):
        tracks[sector.track, sector.side].append(sector)
    if not tracks:
        raise InputError(f"the {container.title} image holds no sectors")
    geometry = geometry or _usual_format(container.title, tracks)
    return SectorImage(geometry, dict(tracks), container, container.unread(data))


def _usual_format(title: str, tracks: dict[TrackPlace, list[Sector]]) -> Geometry:
    code, rate, pairs = commonest(
        (track[0].code, round(track[0].rate_kbps), frozenset((s.r, s.size) for s in track))
        for track in tracks.values()
    )
    slots = dict(sorted(pairs))
    cylinders, sides = (max(numbers) + 1 for numbers in zip(*tracks, strict=True))
    known = [
        g for g in formats_with_track(f"ibm-{code}", slots) if abs(g.rate_kbps / rate - 1) < 0.1
    ]
    if known:
        nearest = min(known, key=lambda g: (abs(g.cylinders - cylinders), g.sides != sides))
        return replace(nearest, cylinders=cylinders, sides=sides)
    # 300 kbit/s is a double-density disk in a 360 rpm drive, and 77 cylinders an 8-inch disk.
    setting_kbps = rate * (2 if code == "fm" else 1)
    eight_inch = setting_kbps == 500 and cylinders <= 77
    rpm = 360 if eight_inch or setting_kbps == 300 else 300
    inches = 8 if eight_inch else 3.5 if cylinders > 42 and rpm == 300 else 5.25
    size = commonest(slots.values())
    return Geometry(
        title, cylinders, sides, len(slots), size, code, rate, rpm, 27, inches, min(slots)
    )
