"""Flux files in and out: SCP, KryoFlux, HFE, sigrok, CSV and VCD. See docs/formats.md."""

from fluxmodels.files.capture import Capture, Recording, Track
from fluxmodels.files.hfe_writer import write_hfe
from fluxmodels.files.opening import open_capture
from fluxmodels.files.scp_writer import write_scp
from fluxmodels.files.units import TIME_UNITS, parse_sample_rate
from fluxmodels.files.writing import flux_format, write_flux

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
