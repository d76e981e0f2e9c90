"""What the intervals alone tell: likely codes and rates, and where the sync fields may be.

This is the work of a controller's one-shot. It decides where to raise the gate, and gives no bit.
"""

import math
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

import numpy as np

from fluxmodels.codes import Code
from fluxmodels.flux import Times

# From below FM at 125 kbit/s in a slow drive to above RLL at 15 Mbit/s.
WINDOW_RANGE_NS = (25.0, 10_000.0)
# Windows between the pulses of a sync field.
SYNC_GAP = {Code.FM: 2, Code.MFM: 2, Code.RLL: 3}
# Three bytes of sync are 24 pulses, or 16 in RLL.
_SHORTEST_RUN = 12
_STEADY_SPREAD = 0.12
_PEAKS = 4
_BINS_PER_E = 100
_FIT_SAMPLE = 2000


class Rate(NamedTuple):
    code: Code
    window_ns: float


class SyncRun(NamedTuple):
    """A run of pulses spaced as in a sync field, and the window length that they show."""

    start_ns: float
    end_ns: float
    window_ns: float


def likely_rates(times_ns: Times, codes: list[Code]) -> Iterator[Rate]:
    """Best first. Noise and blank flux have no steady spacing, and so give few or none."""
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
            Rate(code, spacing_ns / SYNC_GAP[code])
            for spacing_ns in _steady_spacings(intervals_ns)
            for code in codes
        ]
        sample_ns = intervals_ns[:: len(intervals_ns) // _FIT_SAMPLE + 1]
        for rate in sorted(rates, key=lambda rate: -_fit(sample_ns, rate)):
            in_range = WINDOW_RANGE_NS[0] <= rate.window_ns <= WINDOW_RANGE_NS[1]
            if in_range and not any(_alike(rate, other) for other in tried):
                tried.append(rate)
                yield rate


def sync_runs(times_ns: Times, rate: Rate) -> list[SyncRun]:
    """Sync fields, and any data that looks like one."""
    gap = SYNC_GAP[rate.code]
    times_ns = _without_strays(times_ns, 0.45 * rate.code.gaps[0] * rate.window_ns)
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
    return one.code is other.code and abs(one.window_ns / other.window_ns - 1) < 0.03
