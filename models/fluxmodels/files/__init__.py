"""Flux files in and out, in the formats that formats.py lists. See docs/formats.md."""

from fluxmodels.files.capture import Capture, Recording, Track
from fluxmodels.files.formats import flux_format, write_flux
from fluxmodels.files.hfe_writer import write_hfe
from fluxmodels.files.opening import open_capture
from fluxmodels.files.scp_writer import write_scp
from fluxmodels.files.units import TIME_UNITS, parse_sample_rate

__all__ = [
    "TIME_UNITS",
    "Capture",
    "Recording",
    "Track",
    "flux_format",
    "open_capture",
    "parse_sample_rate",
    "write_flux",
    "write_hfe",
    "write_scp",
]
