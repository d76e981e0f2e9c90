"""Flux to sectors through the Am9582's RTL, with Python as the controller. See docs/decoding.md."""

from fluxbench.decode.disk import decode_capture, decode_flux
from fluxbench.decode.disk_result import DiskResult
from fluxbench.decode.options import Options
from fluxbench.decode.results import DecodedSector, TrackResult

__all__ = ["DecodedSector", "DiskResult", "Options", "TrackResult", "decode_capture", "decode_flux"]
