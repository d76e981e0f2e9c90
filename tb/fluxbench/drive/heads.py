"""Between the data lines and the disk: the interface of both levels, and the quick one."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from fluxbench.components.simtime import MS
from fluxbench.drive.contents import Place
from fluxbench.drive.motion import Motion
from fluxbench.drive.surface import Surface
from fluxmodels.flux import Times

BLOCK_NS = 2 * MS


class PulseBlock(NamedTuple):
    """The read pulses since the block before, up to `end_ns`."""

    times_ns: Times
    end_ns: float


class HeadModel(Protocol):
    """Serves one disk for as long as it is in the drive."""

    def read(self, place: Place, start_ns: float) -> Iterator[PulseBlock]:
        """Blocks without end, or none at all if the track gives no pulses."""

    def write(self, place: Place, start_ns: float, stop_ns: float, pulses_ns: Times) -> None: ...


class PulseHead:
    """A write pulse leaves a transition at its angle, and a transition gives a read pulse."""

    def __init__(self, surface: Surface, motion: Motion) -> None:
        self._surface = surface
        self._motion = motion

    def read(self, place: Place, start_ns: float) -> Iterator[PulseBlock]:
        track, spindle = self._surface.track(place), self._motion.spindle
        start = float(spindle.turns(start_ns))
        while any(map(len, track.revolutions)):
            start_ns += BLOCK_NS
            stop = float(spindle.turns(start_ns))
            yield PulseBlock(spindle.time_ns_at(track.between(start, stop)), start_ns)
            start = stop

    def write(self, place: Place, start_ns: float, stop_ns: float, pulses_ns: Times) -> None:
        angle_at = self._motion.spindle.turns
        track = self._surface.track(place)
        self._surface.changed[place] = track.overwritten(
            angle_at(start_ns), angle_at(stop_ns), angle_at(pulses_ns)
        )
