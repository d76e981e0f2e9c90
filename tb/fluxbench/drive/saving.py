"""Saves the tracks of a disk as a flux file or as a sector image."""

from pathlib import Path

from fluxbench.drive.contents import Place, log
from fluxbench.drive.surface import Surface
from fluxbench.drive.track import SurfaceTrack
from fluxmodels.atomic import write_atomic
from fluxmodels.errors import InputError
from fluxmodels.files import write_flux
from fluxmodels.formatting import common_recording
from fluxmodels.images import ImageSummary, Sector, write_image
from fluxmodels.images.containers import Container, container_for
from fluxmodels.images.geometry import AMIGA
from fluxmodels.images.sector import PlannedTrack

_SAME_RATE = 0.1


def save_flux(surface: Surface, path: Path, places: list[Place]) -> None:
    rpm, geometry = surface.rpm or 300, surface.geometry
    code, rate_kbps = _recording(surface, places, rpm)
    count = max(len(surface.track(place).revolutions) for place in (places[0], places[-1]))
    write_flux(
        path,
        ((*place, surface.track(place).flux(rpm, count)) for place in places),
        rate_kbps=rate_kbps,
        rpm=rpm,
        code=code,
        tpi=geometry.tpi if geometry else 96 if places[-1][0] > 42 else 48,
    )


def _recording(surface: Surface, places: list[Place], rpm: float) -> tuple[str, int]:
    """The code and rate for the file's header. FM fits the windows of MFM at twice its rate."""
    known = {p: None if p in surface.changed else surface.contents.sectors(p) for p in places}
    sectors = [sector for each in known.values() for sector in each or ()]
    code, rate_kbps = (
        common_recording(surface.geometry, sectors) if surface.geometry else ("mfm", 250)
    )
    # A host may format in any way, so the flux is asked, and the tracks that it wrote come first.
    unknown = sorted(
        (p for p in places if known[p] is None), key=lambda p: p not in surface.changed
    )
    tracks = map(surface.track, unknown)
    model = next((track for track in tracks if track.short_gap_revolutions), SurfaceTrack())
    mfm_kbps = rate_kbps * (2 if code == "fm" else 1)
    measured_kbps = model.rate_kbps(rpm) or mfm_kbps
    if abs(measured_kbps / mfm_kbps - 1) > _SAME_RATE:
        return "mfm", max(measured_kbps, mfm_kbps if sectors else 0)
    if code == "fm" and not all(surface.track(place).is_fm for place in unknown):
        return "mfm", mfm_kbps
    return code, rate_kbps


def save_image(surface: Surface, path: Path, tracks: dict[Place, list[Sector]]) -> None:
    """A disk that is saved under the suffix that it came with, such as .dsk, keeps its kind."""
    contents, container = surface.contents, container_for(path.suffix)
    if contents.path and contents.path.suffix.lower() == path.suffix.lower():
        container = container or contents.container
    sectors = [sector for track in tracks.values() for sector in track]
    if container:
        layouts = {getattr(sector, "layout", None) for sector in sectors}
        if AMIGA in layouts or (surface.geometry and surface.geometry.layout_name == AMIGA):
            raise InputError(f"{path}: {container.title} cannot hold Amiga sectors; name it .adf")
        summary = _save_container(container, path, tracks)
    else:
        summary = write_image(path, sectors, tracks=tracks, geometry=surface.geometry)
    for line in summary.lines():
        log.warning("%s: %s", path, line)


def _save_container(
    container: Container, path: Path, tracks: dict[Place, list[Sector]]
) -> ImageSummary:
    """Track for track as they lie, whatever their IDs say."""
    if not any(tracks.values()):
        raise InputError(f"{path}: the disk has no sectors to save")
    packed = container.pack([PlannedTrack(*place, [*each]) for place, each in tracks.items()])
    write_atomic(path, packed.data)
    return ImageSummary(len(packed.data), left_out=packed.left_out, warnings=packed.warnings)
