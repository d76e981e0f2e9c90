"""Flux files in and out: SCP, KryoFlux, HFE, sigrok, CSV and VCD. See docs/formats.md."""

from fluxmodels.files.capture import Capture, Recording, Track
from fluxmodels.files.opening import open_capture
from fluxmodels.files.units import TIME_UNITS, parse_sample_rate

__all__ = ["TIME_UNITS", "Capture", "Recording", "Track", "open_capture", "parse_sample_rate"]
