"""From the differentiator's output to read pulses. Times fall between the samples."""

import math

import numpy as np

from fluxmodels.amplifiers.filters import Samples
from fluxmodels.flux import Times


class Comparator:
    """Finds where the signal crosses `offset`, which is what makes a small signal lopsided."""

    def __init__(self, offset: float, step_ns: float) -> None:
        self._offset = offset
        self._step_ns = step_ns
        self._last = 0.0

    def __call__(self, times_ns: Times, samples: Samples) -> Times:
        joined = np.concatenate(([self._last], samples))
        self._last = joined[-1]
        above = joined > self._offset
        index = np.flatnonzero(above[1:] != above[:-1])
        before, after = joined[index], joined[index + 1]
        return times_ns[index] - self._step_ns * (after - self._offset) / (after - before)


class TimeDomainFilter:
    """A one-shot that each crossing restarts. As it runs out, a flip-flop takes the comparator.

    So a level counts only if it lasts `hold_ns`, and the flip-flop changes that much later.
    """

    def __init__(self, hold_ns: float) -> None:
        self._hold_ns = hold_ns
        self._waiting = np.empty(0)
        self._judged = 0
        self._level = 0

    def __call__(self, crossings_ns: Times, now_ns: float) -> Times:
        crossings_ns = np.concatenate((self._waiting, crossings_ns))
        lasted = np.diff(crossings_ns, append=now_ns) >= self._hold_ns
        levels = (self._judged + 1 + np.flatnonzero(lasted)) % 2
        changed = np.diff(levels, prepend=self._level) != 0
        judged = len(crossings_ns) - int(len(lasted) > 0 and not lasted[-1])
        self._waiting = crossings_ns[judged:]
        self._judged += judged
        if len(levels):
            self._level = levels[-1]
        return crossings_ns[lasted][changed] + self._hold_ns


class OneShot:
    """Gives the start and end of a pulse for each trigger; it ignores triggers during one."""

    def __init__(self, width_ns: float) -> None:
        self._width_ns = width_ns
        self._last_ns = -math.inf

    def __call__(self, triggers_ns: Times) -> tuple[Times, Times]:
        accepted = np.ones(len(triggers_ns), dtype=bool)
        for close in np.flatnonzero(np.diff(triggers_ns, prepend=self._last_ns) <= self._width_ns):
            if close and accepted[close - 1]:
                self._last_ns = triggers_ns[close - 1]
            accepted[close] = triggers_ns[close] - self._last_ns > self._width_ns
        starts_ns = triggers_ns[accepted]
        if len(starts_ns):
            self._last_ns = starts_ns[-1]
        return starts_ns, starts_ns + self._width_ns
