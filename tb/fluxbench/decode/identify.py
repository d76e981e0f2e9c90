"""Works out a track's code, rate and layout: a guess stands once the RTL reads an ID with it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from fluxbench.decode.fields import field_places, read_after
from fluxbench.decode.intervals import Rate, SyncRun, likely_rates, sync_runs
from fluxbench.decode.reader_model import Play
from fluxbench.decode.separator import RtlSeparator
from fluxbench.decode.settings import PREAMBLE, Gains
from fluxmodels.codes import CELLS_PER_BYTE, Cells
from fluxmodels.flux import Flux, Times
from fluxmodels.tracks import Layout

_STRETCH_PULSES = 24_000
_STRETCHES = 16
# A track in some other format can hold thousands of runs that look like sync fields.
_RUNS_PER_GUESS, _RUNS_PER_TRACK = 400, 1600
# A WD ID followed by zeros passes as a DEC one, and one DEC ID in 256 as a WD one.
_IDS_TO_SETTLE_A_TIE = 3
_SETTINGS = (PREAMBLE, replace(PREAMBLE, track=Gains(7, 18)))


class LayoutAndRate(NamedTuple):
    layout: Layout
    window_ns: float


def identify(
    play: Play, flux: Flux, layouts: Sequence[Layout], window_ns: float | None = None
) -> LayoutAndRate | None:
    """`window_ns` is the rate that the user gave, and replaces the guesses."""
    codes = list(dict.fromkeys(layout.code for layout in layouts))
    runs_left = _RUNS_PER_TRACK
    for times_ns in _stretches(flux):
        given = [Rate(code, window_ns) for code in codes] if window_ns else None
        for rate in given or likely_rates(times_ns, codes):
            runs = sync_runs(times_ns, rate)[: min(_RUNS_PER_GUESS, runs_left // 4)]
            runs_left -= len(runs)
            candidates = [layout for layout in layouts if layout.code is rate.code]
            if found := _probe(RtlSeparator(play, flux, *rate), runs, candidates):
                return found
    return LayoutAndRate(layouts[0], window_ns) if window_ns and len(layouts) == 1 else None


def _stretches(flux: Flux) -> Iterator[Times]:
    """The whole of a short capture, and samples from all over a long one."""
    count = min(_STRETCHES, 1 + 8 * len(flux) // (7 * _STRETCH_PULSES))
    for start in np.linspace(0, max(len(flux) - _STRETCH_PULSES, 0), count).astype(int):
        yield flux.times_ns[start : start + _STRETCH_PULSES]


def _probe(
    separator: RtlSeparator, runs: list[SyncRun], layouts: list[Layout]
) -> LayoutAndRate | None:
    longest_id = max(layout.id.size + layout.id_check.size for layout in layouts)
    for setting in _SETTINGS:
        votes: Counter[Layout] = Counter()
        window_ns = separator.window_ns
        for run in runs:
            if stream := read_after(separator, setting, run, longest_id):
                matches = [layout for layout in layouts if _holds_an_id(layout, stream.cells)]
                votes.update(matches)
                if matches:
                    window_ns = run.window_ns
                    if len(matches) == 1 or max(votes.values()) >= _IDS_TO_SETTLE_A_TIE:
                        break
        if votes:
            layout = max(votes, key=lambda layout: (votes[layout], -layout.id.size))
            near = (run.window_ns for run in runs if abs(run.window_ns / window_ns - 1) < 0.08)
            return LayoutAndRate(layout, median([window_ns, *near]))
    return None


def _holds_an_id(layout: Layout, cells: Cells) -> bool:
    length = layout.id.size + layout.id_check.size
    for place in field_places(layout, "id", cells):
        content = layout.code.decode(cells[place : place + CELLS_PER_BYTE * (length + 1)])
        if len(content) >= length and layout.id_check.verify(layout.prefix + content[:length]):
            return True
    return False
