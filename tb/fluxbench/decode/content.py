"""Says what lies on a track that gave no sectors, from the statistics of its intervals."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fluxmodels.codes import Code
from fluxmodels.flux import Flux, Times

# The distances between pulses that each code uses, in windows. The simplest code comes first.
_GAPS = {
    "fm": Code.FM.gaps,
    "gcr": range(1, 4),
    "mfm": Code.MFM.gaps,
    "m2fm": range(2, 6),
    "rll": Code.RLL.gaps,
}
_BLANK = {"no-flux": "no flux", "noise": "noise", "tone": "one steady frequency, with no data"}
_FEWEST_PULSES = 100
_LONGEST_INTERVAL_NS = 100_000
_SAMPLE_PULSES = 250_000  # more than any revolution
_REVOLUTION_PULSES, _PART_PULSES = 60_000, 3000
_BINS_PER_E = 100
# Intervals spread evenly between whole windows have a coherence of 0, and exact ones of 1.
_LEAST_COHERENCE = 0.3
# The headers alone, on a track whose data is all one fill, have more intervals off that fill.
_FEWEST_RARE_GAPS = 40
# A code is preferred to a simpler one if it explains this much more of the intervals.
_BETTER_SHARE = 0.002
_BLOCK_PULSES = 48
_LONGEST_FILL_PULSES = 12


@dataclass(frozen=True)
class FluxContent:
    """`kind` is no-flux, noise or tone on a blank track. Otherwise it names the code: fm, mfm,
    rll, gcr, m2fm, rx02 or unknown. `rate_kbps` is the data rate, or for GCR that of the code bits.
    """

    kind: str
    rate_kbps: float | None = None

    @property
    def holds_data(self) -> bool:
        return self.kind not in _BLANK

    def __str__(self) -> str:
        if self.rate_kbps is None:
            return _BLANK.get(self.kind, "a recording in an unknown code, or too damaged to name")
        name = f"{self.kind.upper()} at {self.rate_kbps:.0f} kbit/s"
        if self.kind in map(str, Code):
            return f"{name}, in an unknown layout or too damaged to read"
        return f"{name}, which fluxbench does not read"


class _CodeFit(NamedTuple):
    kind: str
    window_ns: float
    coherence: Times  # of each bin of the histogram
    quality: float

    @property
    def content(self) -> FluxContent:
        windows_per_bit = 1 if self.kind == "gcr" else 2
        return FluxContent(self.kind, round(1e6 / windows_per_bit / self.window_ns, 1))


def content_of(flux: Flux) -> FluxContent:
    intervals_ns = _intervals(flux)
    if len(intervals_ns) < _FEWEST_PULSES:
        return FluxContent("no-flux")
    if fit := _regular_code(intervals_ns) or _remains_of_a_code(intervals_ns):
        return fit.content
    blocks = _in_blocks(intervals_ns)
    means_ns = blocks.mean(axis=1)
    if np.quantile(blocks.std(axis=1) / means_ns, 0.8) < 0.18:
        # A steady frequency has a write splice or two; sectors full of zeros have many headers.
        offsets = np.abs(means_ns / np.median(means_ns) - 1)
        differs = offsets > max(0.05, 7 * float(np.median(offsets)))
        headers = np.count_nonzero(differs[1:] & ~differs[:-1])
        return FluxContent("unknown" if headers > 4 else "tone")
    # Sync fields and gaps repeat a few intervals many times over, and noise does not.
    return FluxContent("unknown" if _is_fill(intervals_ns).sum() > 2 else "noise")


def data_in(flux: Flux, least_ns: float) -> FluxContent | None:
    """The code of a stretch between sectors, if `least_ns` of it are more than a gap's fill."""
    if flux.duration_ns < least_ns:
        return None
    intervals_ns = _intervals(flux)
    if len(intervals_ns) < _FEWEST_PULSES or not (fit := _regular_code(intervals_ns)):
        return None
    is_fill = _is_fill(np.rint(intervals_ns / fit.window_ns))
    return fit.content if _in_blocks(intervals_ns)[~is_fill].sum() > least_ns else None


def unfilled_ns(flux: Flux, window_ns: float) -> float:
    """How much of the time between its first and last pulse is not a gap's fill."""
    intervals_ns = np.diff(flux.times_ns[:_SAMPLE_PULSES])
    is_fill = _is_fill(np.rint(intervals_ns / window_ns))
    return float(_in_blocks(intervals_ns)[~is_fill].sum())


def _intervals(flux: Flux) -> Times:
    intervals_ns = np.diff(flux.times_ns[:_SAMPLE_PULSES])
    return intervals_ns[(intervals_ns > 1) & (intervals_ns < _LONGEST_INTERVAL_NS)]


def _in_blocks(values: Times) -> Times:
    return values[: len(values) // _BLOCK_PULSES * _BLOCK_PULSES].reshape(-1, _BLOCK_PULSES)


def _is_fill(intervals: Times) -> np.ndarray:
    """For each block of intervals, whether it repeats a short pattern."""
    logs = np.log(np.maximum(intervals, 1))
    lags = range(1, _LONGEST_FILL_PULSES + 1)
    changes = [_in_blocks(np.abs(logs - np.roll(logs, lag))).mean(axis=1) for lag in lags]
    return np.asarray(np.min(changes, axis=0) < 0.1)


def _regular_code(intervals_ns: Times) -> _CodeFit | None:
    """The simplest code on whose gaps the intervals cluster. FM would also fit as MFM or RLL."""
    bins, totals = np.unique(np.rint(np.log(intervals_ns) * _BINS_PER_E), return_counts=True)
    lengths_ns, counts = np.exp(bins / _BINS_PER_E), totals.astype(np.float64)
    best = None
    for fit in filter(None, (_fit(kind, lengths_ns, counts) for kind in _GAPS)):
        best = best or fit
        explained = counts * (best.coherence < -_LEAST_COHERENCE) @ fit.coherence
        ratio = best.window_ns / fit.window_ns
        finer = explained > _BETTER_SHARE * counts.sum() and abs(ratio - round(ratio)) < 0.15
        if finer or fit.quality > best.quality + 0.2:
            best = fit
    return best


def _remains_of_a_code(intervals_ns: Times) -> _CodeFit | None:
    """Noise may cover most of a ruined track. A part has to fit more clearly than the whole."""
    starts = range(0, min(len(intervals_ns), _REVOLUTION_PULSES) - _PART_PULSES, _PART_PULSES)
    fits = (_regular_code(intervals_ns[start : start + _PART_PULSES]) for start in starts)
    return next((fit for fit in fits if fit and fit.quality > 2 * _LEAST_COHERENCE), None)


def _fit(kind: str, lengths_ns: Times, counts: Times) -> _CodeFit | None:
    gaps = _GAPS[kind]
    steps = np.arange(np.log(gaps[0] - 0.4), np.log(gaps[-1] + 0.4), 0.5 / _BINS_PER_E)
    windows = lengths_ns / lengths_ns[counts.argmax()] * np.exp(steps)[:, None]  # a row a guess
    nearest = np.rint(windows)
    legal = (nearest >= gaps[0]) & (nearest <= gaps[-1])
    coherence = np.where(legal, np.cos(2 * np.pi * windows), -1)
    # Rare gaps weigh more than their share, since one fill byte may make up most of a track.
    scores = coherence @ np.sqrt(counts)
    scores[(nearest == gaps[0]) @ counts < _BETTER_SHARE * counts.sum()] = -np.inf
    best = scores.argmax()
    nearest, legal, coherence = nearest[best], legal[best], coherence[best]
    # One broad hump is coherent too, but its tails are not.
    rare = counts * legal * (nearest != nearest[counts.argmax()])
    if counts @ legal < 0.95 * counts.sum() or rare.sum() < _FEWEST_RARE_GAPS:
        return None
    quality = min(np.average(coherence, weights=weights) for weights in (counts, rare))
    if quality < _LEAST_COHERENCE:
        return None
    window_ns = (counts * legal) @ lengths_ns / ((counts * legal) @ nearest)
    return _CodeFit(kind, float(window_ns), coherence, float(quality))
