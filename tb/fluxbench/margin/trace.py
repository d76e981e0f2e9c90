"""What a separator's outputs did, and how many bits of a record that gets wrong."""

from dataclasses import dataclass

import numpy as np

from fluxbench.margin.stimulus import TIME_SHIFT, Stimulus
from fluxbench.margin.wiring import OUTPUT_BITS, Output, Wiring
from fluxbench.simulators.harness import Words
from fluxmodels.codes import Cells

_UNKNOWN = 8  # set by the Icarus harness while an output is X


@dataclass(frozen=True)
class OutputTrace:
    """Each word holds the outputs from its time on. The first is at time 0."""

    words: Words
    stimulus: Stimulus

    @property
    def times_ps(self) -> Words:
        return self.words >> TIME_SHIFT

    @property
    def ends_unknown(self) -> bool:
        return bool(self.words[-1] & _UNKNOWN)

    def level(self, role: str, wiring: Wiring) -> Cells:
        """1 where the output is active, for each word."""
        return ((self.words ^ wiring.mask(OUTPUT_BITS)) >> OUTPUT_BITS[role] & 1).astype(np.uint8)

    def before(self, times_ps: Words) -> Words:
        """The index of the word in force just before each time."""
        return np.searchsorted(self.times_ps, times_ps) - 1


def count_wrong_bits(trace: OutputTrace, wiring: Wiring, expected: Cells) -> int:
    """A bit that never comes is wrong. No latency or window polarity is assumed."""
    if wiring.output is Output.READ_CLOCK:
        expected = expected[wiring.unseen_bits :]
        bits = _bits_from_mark(trace, wiring)[: len(expected)]
        return len(expected) - int(np.count_nonzero(bits == expected[: len(bits)]))
    read = _pulsed_windows if wiring.output is Output.WINDOW else _strobed_windows
    windows = read(trace, wiring)
    # Data are in the even windows or the odd ones, unless the design has decoded them itself.
    streams = [windows[0::2], windows[1::2], windows]
    if any(expected.tobytes() in stream.tobytes() for stream in streams):
        return 0
    return min(_least_distance(stream, expected) for stream in streams)


def _rises(level: Cells) -> Words:
    return np.flatnonzero(level[1:] > level[:-1]) + 1


def _bits_from_mark(trace: OutputTrace, wiring: Wiring) -> Cells:
    """As a controller's flip-flop would, take what stood just before each rising edge."""
    before_edge = _rises(trace.level("strobe", wiring)) - 1
    found = np.maximum.accumulate(trace.level("found", wiring)[before_edge])
    return trace.level("bit", wiring)[before_edge[found > 0]]


def _pulsed_windows(trace: OutputTrace, wiring: Wiring) -> Cells:
    """A pulse belongs to the window that holds its leading edge, or that it fills."""
    window, pulse = trace.level("window", wiring), trace.level("pulse", wiring)
    numbers = np.concatenate([[0], np.cumsum(window[1:] != window[:-1])])
    windows = np.ones(numbers[-1] + 1, np.uint8)
    windows[numbers[pulse == 0]] = 0
    windows[numbers[_rises(pulse)]] = 1
    return windows


def _strobed_windows(trace: OutputTrace, wiring: Wiring) -> Cells:
    """The bit is taken where logic on the same clock would first see the strobe."""
    strobe = trace.level("strobe", wiring)
    rises = _rises(strobe)
    half_ps = trace.stimulus.clock_half_ps
    next_rising_ps = (trace.times_ps[rises] + half_ps) // (2 * half_ps) * 2 * half_ps + half_ps
    taken = trace.before(next_rising_ps)
    return trace.level("bit", wiring)[np.where(strobe[taken], taken, rises)]


def _least_distance(stream: Cells, expected: Cells) -> int:
    """The wrong bits at the best alignment that covers the whole record."""
    signs = np.zeros(max(len(stream), len(expected)), np.float32)
    signs[: len(stream)] = 2.0 * stream - 1
    agreement = np.correlate(signs, (2.0 * expected - 1).astype(np.float32)).max()
    compared = min(len(stream), len(expected))
    return len(expected) - round((compared + float(agreement)) / 2)
