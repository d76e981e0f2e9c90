"""What a disk starts with: a raw image, a flux file or nothing. Tracks are made when needed."""

import logging
import os
from dataclasses import replace
from pathlib import Path

from fluxbench.drive.track import SurfaceTrack, whole_revolutions_ns
from fluxmodels.errors import InputError
from fluxmodels.files import Capture, open_capture
from fluxmodels.files.formats import FLUX_SUFFIXES
from fluxmodels.images import (
    GEOMETRIES,
    Geometry,
    RawImage,
    Sector,
    geometry_for_size,
    geometry_named,
    read_raw_image,
)
from fluxmodels.tracks import IBM_FM, IBM_MFM, SectorSpec, build_track

Source = str | os.PathLike[str] | bytes | bytearray | Capture
Place = tuple[int, int]

_RAW_SUFFIXES = (".img", ".ima", ".dsk", ".vfd", ".flp", ".st")
_TRACKS_TRIED_FOR_RPM = 4

log = logging.getLogger("cocotb.fluxbench.drive")


class DiskContents:
    """An unformatted disk. `geometry` is its format, and `rpm` its speed, if they are known."""

    name = "a blank disk"
    path: Path | None = None

    def __init__(self, geometry: Geometry | None) -> None:
        self.geometry = geometry
        self.rpm: float | None = geometry.rpm if geometry else None
        self.places: set[Place] = set()
        if geometry:
            self.places = {(c, s) for c in range(geometry.cylinders) for s in range(geometry.sides)}

    def track(self, place: Place) -> SurfaceTrack:
        return SurfaceTrack()

    def sectors(self, place: Place) -> list[Sector] | None:
        """The sectors that the track is made from, or None if only its flux is known."""
        return []


class _ImageContents(DiskContents):
    def __init__(self, image: RawImage, name: str) -> None:
        super().__init__(image.geometry)
        self.name = name
        self._image = image

    def track(self, place: Place) -> SurfaceTrack:
        if place not in self.places:
            return SurfaceTrack()
        geometry = self._image.geometry
        layout = IBM_FM if geometry.code == "fm" else IBM_MFM
        cells = build_track(
            layout,
            [SectorSpec(s.c, s.h, s.r, s.data or b"") for s in self._image.track(*place)],
            gaps=replace(layout.gaps, gap3=geometry.gap3_bytes),
            length_bytes=geometry.rate_kbps * 60_000 // (8 * geometry.rpm),
        ).cells
        return SurfaceTrack(((cells.nonzero()[0] + 0.5) / len(cells),))

    def sectors(self, place: Place) -> list[Sector]:
        return self._image.track(*place) if place in self.places else []


class _CaptureContents(DiskContents):
    def __init__(self, capture: Capture, geometry: Geometry | None) -> None:
        super().__init__(geometry)
        self.name, self.path = str(capture.path), capture.path
        self._capture = capture
        self._captured_rpm = _rpm_of(capture)
        self.rpm = self.rpm or self._captured_rpm
        self.places |= {(track.cylinder, track.side) for track in capture.tracks}

    def track(self, place: Place) -> SurfaceTrack:
        track = self._capture.track(*place)
        try:
            return (
                SurfaceTrack.from_flux(track.load(), self._captured_rpm)
                if track
                else SurfaceTrack()
            )
        except InputError as error:
            log.warning("%s; the track is taken as blank", error)
            return SurfaceTrack()

    def sectors(self, place: Place) -> list[Sector] | None:
        return None if self._capture.track(*place) else []


def open_contents(source: Source | None, format_name: str | None) -> DiskContents:
    geometry = geometry_named(format_name) if format_name else None
    if source is None:
        return DiskContents(geometry)
    if isinstance(source, Capture):
        return _CaptureContents(source, geometry)
    if isinstance(source, bytes | bytearray):
        image = RawImage(geometry or geometry_for_size(len(source)), bytes(source))
        return _ImageContents(image, f"an {image.geometry.name} image")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a disk is made from a path or bytes, not {type(source).__name__}")
    if _is_raw_image(Path(source)):
        return _ImageContents(read_raw_image(source, format_name), str(source))
    return _CaptureContents(open_capture(source), geometry)


def _is_raw_image(path: Path) -> bool:
    """A raw image has no signature, and may hold anything: only its name and size can tell."""
    suffix = path.suffix.lower()
    if suffix in FLUX_SUFFIXES or not path.is_file():
        return False
    sizes = (geometry.size_bytes for geometry in GEOMETRIES.values())
    return suffix in _RAW_SUFFIXES or path.stat().st_size in sizes


def _rpm_of(capture: Capture) -> float:
    for track in capture.tracks[:_TRACKS_TRIED_FOR_RPM]:
        try:
            flux = track.load()
        except InputError:
            continue
        for rpm in (300, 360):
            if whole_revolutions_ns(flux, rpm):
                return rpm
    return 300
