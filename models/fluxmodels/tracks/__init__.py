"""From sectors to flux: track layouts as data, a track builder and a flux source."""

from fluxmodels.tracks.builder import FieldSpan, SectorSpec, TrackCells, build_track
from fluxmodels.tracks.id_format import IdFormat, SectorId
from fluxmodels.tracks.layout import Gaps, Layout
from fluxmodels.tracks.layout_file import IBM_FM, IBM_MFM, LAYOUTS, load_layouts
from fluxmodels.tracks.source import cells_to_flux

__all__ = [
    "IBM_FM",
    "IBM_MFM",
    "LAYOUTS",
    "FieldSpan",
    "Gaps",
    "IdFormat",
    "Layout",
    "SectorId",
    "SectorSpec",
    "TrackCells",
    "build_track",
    "cells_to_flux",
    "load_layouts",
]
