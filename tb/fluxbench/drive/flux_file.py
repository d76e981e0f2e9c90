"""Saves the tracks of a disk as a flux file, whose header needs a rate, a code and a pitch."""

from pathlib import Path

from fluxbench.drive.contents import Place
from fluxbench.drive.surface import Surface
from fluxbench.drive.track import SurfaceTrack
from fluxmodels.files import write_flux


def save_flux(surface: Surface, path: Path, places: list[Place]) -> None:
    rpm = surface.rpm or 300
    # A host may format at any rate, so the flux is asked, and the tracks it wrote come first.
    tracks = map(surface.track, sorted(places, key=lambda place: place not in surface.changed))
    model = next((track for track in tracks if track.short_gap_revolutions), SurfaceTrack())
    geometry = surface.geometry
    # FM fits the grid of MFM at twice its rate.
    rate_kbps = model.rate_kbps(rpm) or (geometry.rate_kbps if geometry else 250)
    code = "mfm"
    if geometry and geometry.code == "fm" and rate_kbps == 2 * geometry.rate_kbps:
        code, rate_kbps = "fm", geometry.rate_kbps
    revolution_count = max(
        len(surface.track(place).revolutions) for place in (places[0], places[-1])
    )
    write_flux(
        path,
        ((*place, surface.track(place).flux(rpm, revolution_count)) for place in places),
        rate_kbps=rate_kbps,
        rpm=rpm,
        code=code,
        tpi=geometry.tpi if geometry else 96 if places[-1][0] > 42 else 48,
    )
