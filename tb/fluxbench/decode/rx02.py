"""Recognises DEC's RX02 tracks: FM IDs, but data at twice the rate in a code that is not read."""

from dataclasses import replace

from fluxbench.decode.controller import SAFE_REACH_BYTES, TrackController
from fluxbench.decode.fields import FieldFinder
from fluxbench.decode.settings import CHIP_DUMP
from fluxmodels.codes import Code

_DATA_MARK = 0xFD
_FEWEST_MARKS = 2


def is_rx02(controller: TrackController) -> bool:
    layout = controller.layout
    bad = [sighting for sighting in controller.sightings if not controller.is_good(sighting.key)]
    if layout.code is not Code.FM or _DATA_MARK in layout.data_marks + layout.deleted_marks:
        return False
    finder = FieldFinder(
        controller.separator, replace(layout, data_marks=(_DATA_MARK,), deleted_marks=())
    )
    reach_ns = SAFE_REACH_BYTES * controller.byte_ns
    marked = {
        sighting.key
        for sighting in bad
        if any(finder.find("data", CHIP_DUMP, sighting.end_ns, sighting.end_ns + reach_ns, 1))
    }
    return len(marked) >= min(_FEWEST_MARKS, len(controller.reads) or 1)
