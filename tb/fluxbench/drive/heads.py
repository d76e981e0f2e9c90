"""Between the data lines and the disk: the interface of both levels, and the quick one."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from fluxbench.components.simtime import MS
from fluxbench.drive.motion import Motion
from fluxbench.drive.origins import Place
from fluxbench.drive.settings import Settings
from fluxbench.drive.surface import Surface
from fluxbench.drive.track import SHORT_GAP_SPREAD
from fluxmodels.flux import Times

BLOCK_NS = 2 * MS


class Block(NamedTuple):
    """The read pulses since the block before, up to `end_ns`."""

    times_ns: Times
    end_ns: float


class Head(Protocol):
    """Serves one disk for as long as it is in the drive."""

    def read(self, place: Place, start_ns: float) -> Iterator[Block]:
        """Blocks without end, or none at all if the track gives no pulses."""

    def write(self, place: Place, start_ns: float, stop_ns: float, pulses_ns: Times) -> None: ...


class PulseHead:
    """A write pulse leaves a transition at its angle, and a transition gives a read pulse."""

    def __init__(self, surface: Surface, motion: Motion) -> None:
        self._surface = surface
        self._motion = motion

    def read(self, place: Place, start_ns: float) -> Iterator[Block]:
        track, spindle = self._surface.track(place), self._motion.spindle
        start = float(spindle.turns(start_ns))
        while any(map(len, track.turns)):
            start_ns += BLOCK_NS
            stop = float(spindle.turns(start_ns))
            yield Block(spindle.time_ns_at(track.between(start, stop)), start_ns)
            start = stop

    def write(self, place: Place, start_ns: float, stop_ns: float, pulses_ns: Times) -> None:
        turns = self._motion.spindle.turns
        track = self._surface.track(place)
        self._surface.changed[place] = track.overwritten(
            turns(start_ns), turns(stop_ns), turns(pulses_ns)
        )


def disturbed(
    blocks: Iterator[Block], short_gap_ns: float, settings: Settings, rng: np.random.Generator
) -> Iterator[Block]:
    """With peak shift and jitter. A block's end is moved back to before any pulse still to come.

    A pulse with the code's shortest gap on one side only moves away from that side.
    """
    tight_ns = SHORT_GAP_SPREAD * short_gap_ns
    margin_ns = tight_ns + settings.peak_shift_ns + 6 * settings.jitter_ns
    previous_ns, held_ns = -np.inf, np.empty(0)
    for block in blocks:
        times_ns = np.concatenate([held_ns, block.times_ns])
        tight = np.diff(times_ns, prepend=previous_ns, append=np.inf) < tight_ns
        moves_ns = settings.peak_shift_ns * -np.diff(tight.astype(float))
        # The last pulse waits for the next block, if that may hold a close neighbour.
        count = len(times_ns) - bool(len(times_ns) and block.end_ns - times_ns[-1] < tight_ns)
        held_ns = times_ns[count:]
        if count:
            previous_ns = times_ns[count - 1]
        moved_ns = (times_ns + moves_ns)[:count] + rng.normal(0, settings.jitter_ns, count)
        yield Block(np.sort(moved_ns), block.end_ns - margin_ns)
