"""Takes the wobble out of a field, using the RTL's own reading of it.

A loop that is wide enough to follow wobble also follows jitter, because it knows only the past.
Once it has numbered the windows, the disk's motion can be averaged from both sides. The flux is
then played again at a steady speed, into a loop that hardly moves. No bit is decided here.
"""

from typing import NamedTuple

import numpy as np

from fluxmodels.codes import Cells
from fluxmodels.flux import Times


class Clock(NamedTuple):
    """When each window passed, and when it would have at a steady speed."""

    played_ns: Times
    steady_ns: Times


def smoothed_clock(
    pulses_ns: Times, cells: Cells, bit_times_ns: Times, window_ns: float, reach: int
) -> Clock | None:
    """Averages over `reach` windows either way. None if the reading is shorter than that."""
    windows = np.flatnonzero(cells)
    if len(windows) < reach:
        return None
    # The RTL gives a bit's time only to a clock, so each cell is matched with its pulse.
    roughly_ns = bit_times_ns[windows // 2] + (windows % 2 + 0.5) * window_ns
    exactly_ns = pulses_ns[((pulses_ns[1:] + pulses_ns[:-1]) / 2).searchsorted(roughly_ns)]
    steady_ns = bit_times_ns[0] + window_ns * np.arange(-reach, len(cells) + reach)
    lag_ns = exactly_ns - steady_ns[reach + windows]
    # Beyond its ends, the field is taken to go on at the speed that it has there.
    edge = reach // 4
    before, after = (np.polyfit(windows[p], lag_ns[p], 1) for p in (np.s_[:edge], np.s_[-edge:]))
    every = np.arange(-reach, len(cells) + reach)
    outside_ns = np.where(every < windows[0], np.polyval(before, every), np.polyval(after, every))
    inside = (every >= windows[0]) & (every <= windows[-1])
    lag_ns = np.where(inside, np.interp(every, windows, lag_ns), outside_ns)
    steady_ns = steady_ns[reach:-reach]
    return Clock(steady_ns + np.convolve(lag_ns, _kernel(reach), "valid"), steady_ns)


def _kernel(reach: int) -> Times:
    """Tapered weights that pass a parabola unchanged, so that the wobble is not flattened."""
    squares = np.linspace(-1, 1, 2 * reach + 1) ** 2
    weights = (1 - squares) * (3 - 7 * squares)
    return weights / weights.sum()
