"""Works out a track's code, rate and layout: a guess stands once the RTL reads an ID with it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from fluxbench.decode.controller import REACH_BYTES
from fluxbench.decode.fields import field_places, read_after
from fluxbench.decode.intervals import Rate, SyncRun, before_marks, likely_rates, sync_runs
from fluxbench.decode.reader_model import Play
from fluxbench.decode.separator import RtlSeparator
from fluxbench.decode.settings import PREAMBLE, Gains, Setting
from fluxmodels.codes import CELLS_PER_BYTE, Cells, Code
from fluxmodels.flux import Flux, Times
from fluxmodels.tracks import Layout

_STRETCH_PULSES = 24_000
_STRETCHES = 16
# A track in some other format can hold thousands of runs that look like sync fields.
_RUNS_PER_GUESS, _RUNS_PER_TRACK = 64, 400
# A WD ID followed by zeros passes as a DEC one, and one DEC ID in 256 as a WD one.
_VOTES_TO_SETTLE_A_TIE = 6
_SETTINGS = (PREAMBLE, replace(PREAMBLE, track=Gains(7, 18)))


class LayoutAndRate(NamedTuple):
    layout: Layout
    window_ns: float


def identify(
    play: Play, flux: Flux, layouts: Sequence[Layout], window_ns: float | None = None
) -> LayoutAndRate | None:
    """`window_ns` is the rate that the user gave, and replaces the guesses."""
    kinds: dict[tuple[Code, int], list[Layout]] = {}
    for layout in layouts:
        kinds.setdefault((layout.code, layout.sync_windows), []).append(layout)
    runs_left = _RUNS_PER_TRACK
    for times_ns in _stretches(flux):
        given = [Rate(*kind, window_ns) for kind in kinds] if window_ns else None
        for rate in given or likely_rates(times_ns, list(kinds)):
            candidates = kinds[rate.code, rate.sync_gap]
            patterns = [layout.mark_pattern[0] for layout in candidates]
            runs = sync_runs(times_ns, rate)
            likely = before_marks(times_ns, runs, rate, patterns)
            likely = likely[: min(_RUNS_PER_GUESS, runs_left // 4)]
            runs_left -= len(likely)
            separator = RtlSeparator(play, flux, rate.code, rate.window_ns)
            if found := _probe(separator, likely, candidates):
                near = (r.window_ns for r in runs if abs(r.window_ns / found.window_ns - 1) < 0.08)
                return LayoutAndRate(found.layout, fmean(near))
    return LayoutAndRate(layouts[0], window_ns) if window_ns and len(layouts) == 1 else None


def _stretches(flux: Flux) -> Iterator[Times]:
    """The whole of a short capture, and samples from all over a long one."""
    count = min(_STRETCHES, 1 + 8 * len(flux) // (7 * _STRETCH_PULSES))
    for start in np.linspace(0, max(len(flux) - _STRETCH_PULSES, 0), count).astype(int):
        yield flux.times_ns[start : start + _STRETCH_PULSES]


def _probe(
    separator: RtlSeparator, runs: list[SyncRun], layouts: list[Layout]
) -> LayoutAndRate | None:
    longest_id = max(layout.id_length for layout in layouts)
    for setting in _SETTINGS:
        votes: Counter[Layout] = Counter()
        window_ns = separator.window_ns
        for run in runs:
            if stream := read_after(separator, setting, run, longest_id):
                matches = [layout for layout in layouts if _holds_an_id(layout, stream.cells)]
                votes.update(matches)
                if len(matches) > 1:
                    votes.update(_with_a_data_mark(separator, setting, run, matches))
                if matches:
                    window_ns = run.window_ns
                    if len(matches) == 1 or max(votes.values()) >= _VOTES_TO_SETTLE_A_TIE:
                        break
        if votes:
            layout = max(votes, key=lambda layout: (votes[layout], -layout.id.size))
            return LayoutAndRate(layout, window_ns)
    return None


def _holds_an_id(layout: Layout, cells: Cells) -> bool:
    length = CELLS_PER_BYTE * (layout.id_length + 1)
    places = field_places(layout, "id", cells)
    return any(layout.checked_id(layout.decode(cells[place : place + length])) for place in places)


def _with_a_data_mark(
    separator: RtlSeparator, setting: Setting, run: SyncRun, layouts: list[Layout]
) -> list[Layout]:
    """Seagate's RLL IDs and those of Adaptec's 4070 are alike: only their data fields differ."""
    stream = read_after(separator, setting, run, REACH_BYTES)
    return [layout for layout in layouts if stream and field_places(layout, "data", stream.cells)]
