"""One probe of a logic analyser: its edges, and what their timing says about the signal."""

import re
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from fluxmodels.files.limits import require_transitions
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

    def transitions(self) -> Times:
        """The leading edge of each read pulse, or every edge of a signal that toggles.

        A drive's pulses have one width whichever way up they are, and the gaps between them vary.
        """
        widths = np.diff(self.first_edges())
        if len(widths) < 2:
            return self._every(0, 2)
        # An idle stretch must not outweigh the rest.
        widths = widths.clip(max=_percentiles(widths, 95)[0])
        means = np.array([widths[0::2].mean(), widths[1::2].mean()])
        spreads = np.array([widths[0::2].std(), widths[1::2].std()])
        if means.min() > 0.75 * means.max() and spreads.min() > max(
            0.6 * spreads.max(), 0.05 * means.max()
        ):
            return self._every(0, 1)
        return self._every(int(np.argmin(spreads + 0.1 * means)), 2)

    def slow_pulses(self, start: float, stop: float) -> Times:
        """The edges into the level at which the signal spends less of the capture."""
        widths = np.diff(np.concatenate([[start], self._every(0, 1), [stop]]))
        return self._every(int(widths[0::2].sum() < widths[1::2].sum()), 2)

    def _every(self, first: int, step: int) -> Times:
        chosen, count = [np.empty(0)], 0
        for piece in self._pieces:
            chosen.append(piece[(first - count) % step :: step])
            count += len(piece)
        return np.concatenate(chosen)


def typical_interval(times: Times) -> float:
    return _percentiles(np.diff(times[:SURVEY_EDGES]), 50)[0] if len(times) > 1 else 0.0


def _percentiles(values: Times, *percents: float) -> list[float]:
    ordered = np.sort(values)
    return [float(ordered[round((len(ordered) - 1) * percent / 100)]) for percent in percents]
