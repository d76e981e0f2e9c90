"""Reads the sector that a capture's end has cut: the rest of it lies near the capture's start."""

from collections.abc import Iterator

import numpy as np

from fluxbench.decode.controller import REACH_BYTES, TrackController
from fluxbench.decode.fields import times_between
from fluxbench.decode.separator import RtlSeparator
from fluxmodels.files import Recording
from fluxmodels.flux import FLOPPY_REVOLUTIONS_NS, Flux, Times

# A longer recording has several revolutions, and so holds every sector in one piece.
_WRAP_PULSES = 1_000_000
# Less than any sector's share of a revolution, lest an ID be joined to its neighbour's data.
_REVOLUTION_TOLERANCE = 0.01
_MATCHED_PULSES = 128
_GAPS_TRIED = 3


def wrapped(flux: Flux, extra_ns: float) -> Flux | None:
    """The flux and its first `extra_ns` again, if there is reason to think that its ends meet."""
    whole = isinstance(flux, Recording) and flux.whole_turns
    just_one = any(
        abs(flux.duration_ns / ns - 1) < _REVOLUTION_TOLERANCE for ns in FLOPPY_REVOLUTIONS_NS
    )
    if len(flux) > _WRAP_PULSES or not (whole or just_one):
        return None
    return Recording(flux.times_ns, flux.index_ns, flux.duration_ns).wrapped(extra_ns)


def read_cut_sector(controller: TrackController, flux: Flux) -> None:
    """Tries each way in which the ends may meet. The field's check says whether one is right."""
    cut = next((s for s in controller.sightings[::-1] if s.end_ns < flux.duration_ns), None)
    if cut is None or controller.is_good(cut.key):
        return
    length_ns = 1.1 * (controller.size_of(cut) + REACH_BYTES) * controller.byte_ns
    if cut.end_ns + length_ns < flux.duration_ns:
        return
    tail_ns = times_between(flux, cut.start_ns - REACH_BYTES * controller.byte_ns, np.inf)
    for end_ns, start_ns in _joins(flux, controller.separator, length_ns):
        rest_ns = times_between(flux, start_ns, start_ns + length_ns) - start_ns + end_ns
        joined = Flux(np.append(tail_ns[tail_ns < end_ns], rest_ns))
        if cut.end_ns < end_ns and controller.read_data_from(joined, cut, end_ns):
            return


def _joins(flux: Flux, separator: RtlSeparator, length_ns: float) -> Iterator[tuple[float, float]]:
    """Pairs of a late and an early time at which the head may have been in one place."""
    if len(flux.index_ns) > 1:
        yield float(flux.index_ns[-1]), float(flux.index_ns[0])
    first_ns, last_ns = flux.times_ns[[0, -1]].tolist()
    # A little more than a revolution: the closing intervals have passed once before.
    opening_ns = times_between(flux, 0, length_ns)
    if len(opening_ns) > _MATCHED_PULSES + 1:
        closing_ns = np.diff(flux.times_ns[-_MATCHED_PULSES - 1 :])
        yield last_ns, float(opening_ns[_best_match(closing_ns, np.diff(opening_ns))])
    # Exactly one revolution: files count from pulse to pulse, and so may lose one interval.
    for gap in separator.code.gaps[:_GAPS_TRIED]:
        yield last_ns + gap * separator.window_ns, first_ns


def _best_match(pattern: Times, values: Times) -> int:
    """Where the stretch of `values` ends that differs least from `pattern`, in squares."""
    squares = np.correlate(values**2, np.ones(len(pattern)))
    return int((squares - 2 * np.correlate(values, pattern)).argmin()) + len(pattern)
