"""What the intervals alone tell: likely codes and rates, and where the sync fields may be.

This is the work of a controller's one-shot. It decides where to raise the gate, and gives no bit.
"""

import math
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

import numpy as np

from fluxmodels.codes import Cells, Code
from fluxmodels.flux import Times

# From below FM at 125 kbit/s in a slow drive to above RLL at 15 Mbit/s.
WINDOW_RANGE_NS = (25.0, 10_000.0)
# Three bytes of sync are 24 pulses, or 16 in RLL.
_SHORTEST_RUN = 12
_STEADY_SPREAD = 0.12
_PEAKS = 4
_BINS_PER_E = 100
_FIT_SAMPLE = 2000
# Pulses from a run's end to a mark: its end is uncertain, and the last A1 of three will do.
_MARK_OFFSETS = np.arange(-1, 13)
_MARK_ERROR = 0.2  # the mean square, in windows


class Rate(NamedTuple):
    """`sync_gap` is the number of windows from one pulse of a sync field to the next."""

    code: Code
    sync_gap: int
    window_ns: float


class SyncRun(NamedTuple):
    """A run of pulses spaced as in a sync field, and the window length that they show."""

    start_ns: float
    end_ns: float
    window_ns: float


def likely_rates(times_ns: Times, kinds: list[tuple[Code, int]]) -> Iterator[Rate]:
    """Best first, for each code and sync gap. Noise has no steady spacing, and gives few."""
    intervals_ns = np.diff(times_ns)
    if len(intervals_ns) < 2 * _SHORTEST_RUN:
        return
    upper_quartile = 3 * len(intervals_ns) // 4
    typical_ns = float(np.partition(intervals_ns, upper_quartile)[upper_quartile])
    tried: list[Rate] = []
    # Stray pulses hide the spacing, but which pulses are stray depends on that spacing.
    for stray_share in (0.2, 0.42, 0.7):
        intervals_ns = np.diff(_without_strays(times_ns, stray_share * typical_ns))
        rates = [
            Rate(code, sync_gap, spacing_ns / sync_gap)
            for spacing_ns in _steady_spacings(intervals_ns)
            for code, sync_gap in kinds
        ]
        sample_ns = intervals_ns[:: len(intervals_ns) // _FIT_SAMPLE + 1]
        for rate in sorted(rates, key=lambda rate: -_fit(sample_ns, rate)):
            in_range = WINDOW_RANGE_NS[0] <= rate.window_ns <= WINDOW_RANGE_NS[1]
            if in_range and not any(_alike(rate, other) for other in tried):
                tried.append(rate)
                yield rate


def sync_runs(times_ns: Times, rate: Rate) -> list[SyncRun]:
    """Sync fields, and any data that looks like one."""
    gap = rate.sync_gap
    times_ns = _without_strays(times_ns, _dead_ns(rate))
    on_spacing = np.zeros(len(times_ns) + 1, bool)
    on_spacing[1:-1] = np.abs(np.diff(times_ns) - gap * rate.window_ns) < 0.55 * rate.window_ns
    edges = np.flatnonzero(on_spacing[1:] != on_spacing[:-1])
    starts, ends = edges[0::2], edges[1::2]
    long_enough = ends - starts >= _SHORTEST_RUN
    starts, ends = starts[long_enough], ends[long_enough]
    # The spacing is taken near the mark, and leaves out the end pulses, which peak shift moves.
    firsts, lasts = np.maximum(starts + 1, ends - 96), ends - 1
    windows_ns = (times_ns[lasts] - times_ns[firsts]) / ((lasts - firsts) * gap)
    rows = np.column_stack([times_ns[starts], times_ns[ends], windows_ns])
    return list(map(SyncRun._make, rows.tolist()))


def before_marks(
    times_ns: Times, runs: list[SyncRun], rate: Rate, patterns: list[Cells]
) -> list[SyncRun]:
    """The runs that are followed by intervals like those of one of the marks, likeliest first."""
    if not runs:
        return []
    times_ns = _without_strays(times_ns, _dead_ns(rate))
    _, ends_ns, windows_ns = np.array(runs).T
    starts = np.add.outer(times_ns.searchsorted(ends_ns), _MARK_OFFSETS)
    errors = np.full(len(runs), np.inf)
    for gaps in {tuple(np.diff(np.flatnonzero(pattern))) for pattern in patterns}:
        pulses_ns = times_ns.take(starts[..., None] + np.arange(len(gaps) + 1), mode="clip")
        misses = np.diff(pulses_ns) / windows_ns[:, None, None] - gaps
        # Peak shift and pre-compensation lengthen one gap by what they take from the next.
        singly, in_pairs = misses**2, (misses[..., 1:] + misses[..., :-1]) ** 2
        means = [squares.mean(axis=2) for squares in (singly, in_pairs) if squares.size]
        scores = np.where(np.min(means, axis=0) < _MARK_ERROR, np.sum(means, axis=0), np.inf)
        errors = np.minimum(errors, scores.min(axis=1))
    return [runs[place] for place in errors.argsort() if errors[place] < np.inf]


def _dead_ns(rate: Rate) -> float:
    return 0.45 * rate.code.gaps[0] * rate.window_ns


def _without_strays(times_ns: Times, dead_ns: float) -> Times:
    kept = np.ones(len(times_ns), bool)
    kept[1:] = times_ns[1:] - times_ns[:-1] > dead_ns
    return times_ns[kept]


def _steady_spacings(intervals_ns: Times) -> list[float]:
    """The commonest intervals among blocks of nearly equal ones."""
    whole = len(intervals_ns) // _SHORTEST_RUN * _SHORTEST_RUN
    blocks = intervals_ns[:whole].reshape(-1, _SHORTEST_RUN)
    means_ns = blocks.mean(axis=1)
    spreads = blocks.std(axis=1) / means_ns
    steady = spreads < _STEADY_SPREAD
    logs, weights = np.log(means_ns[steady]), 1 / (spreads[steady] + 0.02)
    spacings_ns: list[float] = []
    while len(logs) and len(spacings_ns) < _PEAKS:
        bins = ((logs - logs.min()) * _BINS_PER_E).astype(int)
        smoothed = np.convolve(np.bincount(bins, weights), [1, 2, 3, 2, 1])[2:-2]
        distances = np.abs(bins - smoothed.argmax())
        spacings_ns.append(math.exp(median(logs[distances <= 4].tolist())))
        logs, weights = logs[distances > 8], weights[distances > 8]
    return spacings_ns


def _fit(intervals_ns: Times, rate: Rate) -> float:
    """Near 1 if the intervals lie on the code's gaps. A code with many gaps fits more by chance."""
    windows = intervals_ns / rate.window_ns
    nearest = np.clip(np.round(windows), rate.code.gaps[0], rate.code.gaps[-1])
    return float(np.exp(-4 * (windows - nearest) ** 2).mean()) - 0.01 * len(rate.code.gaps)


def _alike(one: Rate, other: Rate) -> bool:
    return one[:2] == other[:2] and abs(one.window_ns / other.window_ns - 1) < 0.03
