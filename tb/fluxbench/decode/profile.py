"""What the page plots for a track: its intervals, and the loop's phase error over a revolution."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fluxbench.decode.fields import TrackField
from fluxmodels.flux import Flux

_BINS = 200
_BITS_PER_POINT = 256
_SAMPLE_PULSES = 1_000_000


@dataclass(frozen=True)
class ErrorTrace:
    """One data field. Errors are in % of a window, so that 50 is its edge."""

    r: int
    good: bool
    times_ms: list[float]
    rms_percent: list[float]
    peak_percent: list[float]


@dataclass(frozen=True)
class Profile:
    """`counts` are of intervals in equal bins from 0 to `longest_ns`."""

    counts: list[int]
    longest_ns: float
    traces: list[ErrorTrace]


def make_profile(flux: Flux, traces: Iterable[ErrorTrace]) -> Profile | None:
    intervals_ns = np.diff(flux.times_ns[:_SAMPLE_PULSES])
    if not intervals_ns.any():
        return None
    longest_ns = axis_end(1.25 * float(np.percentile(intervals_ns[intervals_ns > 0], 99.5)))
    counts = np.histogram(intervals_ns, _BINS, (0, longest_ns))[0]
    return Profile(counts.tolist(), longest_ns, list(traces))


def axis_end(least: float) -> float:
    """The next number whose quarters are round."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(
        step * decade for step in (1, 1.2, 1.6, 2, 2.4, 4, 6, 8, 10) if step >= least / decade
    )


def trace_of(field: TrackField, r: int, good: bool, place_ns: float) -> ErrorTrace:
    """`place_ns` is where in the revolution the field starts."""
    starts = np.arange(0, max(len(field.errors) - _BITS_PER_POINT // 2, 1), _BITS_PER_POINT)
    percent = 100 * np.abs(field.errors)
    mean_square = np.add.reduceat(percent**2, starts) / np.diff(starts, append=len(percent))
    times_ms = (field.times_ns[starts] - field.start_ns + place_ns) / 1e6
    peaks = np.maximum.reduceat(percent, starts)
    return ErrorTrace(r, good, times_ms.tolist(), np.sqrt(mean_square).tolist(), peaks.tolist())
