"""One probe of a logic analyser: its edges, and what their timing says about the signal."""

import re
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from fluxmodels.files.limits import require_transitions
from fluxmodels.files.units import LEVEL, PULSES
from fluxmodels.flux import Times

# Fewer pulses than this hold no ID field.
MIN_PULSES = 32
SURVEY_EDGES = 200_000


class Likeness(IntEnum):
    """How much a signal looks like read data."""

    QUIET = 0
    CLOCK = 1
    IRREGULAR = 2
    FLUX = 3


@dataclass(eq=False)
class Probe:
    """Edges are kept in pieces, in the file's own unit of time. They alternate in direction."""

    name: str
    aliases: tuple[str, ...] = ()
    edge_count: int = 0
    dropped: bool = False
    _pieces: list[Times] = field(default_factory=list)

    def add(self, edges: Times) -> None:
        if len(edges) and not self.dropped:
            self._pieces.append(edges)
            self.edge_count += len(edges)
            require_transitions(self.edge_count // 2)

    def drop(self) -> None:
        """Forget the edges, and ignore any more."""
        self._pieces, self.edge_count, self.dropped = [], 0, True

    def is_called(self, pattern: re.Pattern[str]) -> bool:
        return any(pattern.search(name) for name in (self.name, *self.aliases))

    def first_edges(self) -> Times:
        pieces, count = [np.empty(0)], 0
        for piece in self._pieces:
            if count < SURVEY_EDGES:
                pieces.append(piece[: SURVEY_EDGES - count])
                count += len(piece)
        return np.concatenate(pieces)

    def likeness(self) -> Likeness:
        if self.edge_count < 2 * MIN_PULSES:
            return Likeness.QUIET
        periods = self.first_edges()[::2]
        # Sixteen periods at a time, so that coarse sampling does not make a clock look uneven.
        shortest, longest = _percentiles(periods[16:] - periods[:-16], 1, 99)
        if longest <= 1.1 * shortest:
            return Likeness.CLOCK
        # The longest interval of FM and MFM is 2 times the shortest, and of RLL 2,7 2.7 times.
        shortest, longest = _percentiles(np.diff(periods), 5, 95)
        return Likeness.FLUX if longest <= 3.3 * shortest else Likeness.IRREGULAR

    def likely_signal(self) -> str:
        """A level that toggles has short and long stretches both ways up. Pulses have one width."""
        (low, high), (other_low, other_high) = self._width_ranges()
        both_vary = high > 1.35 * low and other_high > 1.35 * other_low
        alike = min(high, other_high) > 0.75 * max(high, other_high)
        return LEVEL if both_vary and alike else PULSES

    def transition_edges(self, signal: str) -> slice:
        """Which edges are flux transitions: all of a level, or the leading edge of each pulse."""
        if signal == LEVEL:
            return slice(None)
        return slice(
            int(np.argmin([1.1 * high - low for low, high in self._width_ranges()])), None, 2
        )

    def first_transitions(self) -> Times:
        return self.first_edges()[self.transition_edges(self.likely_signal())]

    def edges(self) -> Times:
        return np.concatenate([np.empty(0), *self._pieces])

    def slow_pulses(self, start: float, stop: float) -> Times:
        """The edges into the level at which the signal spends less of the capture."""
        edges = self.edges()
        widths = np.diff(np.concatenate([[start], edges, [stop]]))
        return edges[int(widths[0::2].sum() < widths[1::2].sum()) :: 2]

    def _width_ranges(self) -> list[list[float]]:
        """How long the signal stays at each of its levels, leaving out glitches and idle time.

        On a blank track, only the ID fields and gaps have anything but the shortest interval.
        """
        widths = np.diff(self.first_edges())
        if len(widths) < 2:
            return [[0.0, 0.0]] * 2
        return [_percentiles(widths[first::2], 5, 99) for first in (0, 1)]


def typical_interval(times: Times) -> float:
    return _percentiles(np.diff(times[:SURVEY_EDGES]), 50)[0] if len(times) > 1 else 0.0


def _percentiles(values: Times, *percents: float) -> list[float]:
    ordered = np.sort(values)
    return [float(ordered[round((len(ordered) - 1) * percent / 100)]) for percent in percents]
