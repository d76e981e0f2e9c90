"""The heads as a mechanism carries them over a disk: current in, and voltage out.

It needs no simulator. Write data reaches read data only as magnetization, at the place where the
head was and at the place where it then is.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fluxmodels.amplifiers import Source
from fluxmodels.errors import require_range
from fluxmodels.flux import Times
from fluxmodels.mechanism import Mechanism
from fluxmodels.medium import Disk, HeadCurrent

# The carriage is taken to stand still for this long: a quarter of a track at full speed.
_STILL_NS = 500_000
_OFF_TRACK_STEP_UM = 10


class _Place(NamedTuple):
    cylinder: int
    off_track_um: int


class HeadCarriage:
    """`tracks_per_cylinder` is 2 where a 96 TPI stepper carries the head of a 48 TPI disk.

    `disk` is what lies under the head, or None. The mechanism must be told of it separately.
    """

    def __init__(self, mechanism: Mechanism, *, tracks_per_cylinder: int = 1) -> None:
        require_range("tracks_per_cylinder", tracks_per_cylinder, 1, 2)
        self.mechanism = mechanism
        self.disk: Disk | None = None
        self._tracks_per_cylinder = tracks_per_cylinder

    def cylinder(self, time_ns: float) -> int | None:
        """The cylinder nearest to the head, or None if the head touches no coating."""
        place = self._place(time_ns)
        return None if place is None else place.cylinder

    def record(self, current: HeadCurrent) -> None:
        """Put one write, with its erase tail, on each cylinder that the head passed meanwhile."""
        active = (current.write_ma != 0) | current.erase
        if self.disk is None or not active.any():
            return
        starts_ns = current.edges_ns[:-1]
        periods = starts_ns // _STILL_NS
        numbers, firsts = np.unique(periods[active], return_index=True)
        cylinders = np.array([self.cylinder(time_ns) for time_ns in starts_ns[active][firsts]])
        for cylinder in set(cylinders) - {None}:
            here = np.isin(periods, numbers[cylinders == cylinder])
            part = replace(current, write_ma=current.write_ma * here, erase=current.erase & here)
            self.disk.write(int(cylinder), part, self.mechanism.spindle.turns)

    def source(self, side: int) -> Source:
        """The voltage of one head as it moves. After a write or another disk, ask again."""

        @lru_cache(maxsize=1)
        def head_at(place: _Place | None) -> Source:
            if place is None or self.disk is None:
                return np.zeros_like
            rotation = self.mechanism.spindle.turns
            return self.disk.head(place.cylinder, side, rotation, off_track_um=place.off_track_um)

        def volts(times_ns: Times) -> Times:
            start_ns, stop_ns = times_ns[0], times_ns[-1]
            place = self._place(start_ns)
            if self.mechanism.stepper.settled(start_ns) and place == self._place(stop_ns):
                return head_at(place)(times_ns)
            cuts = np.searchsorted(times_ns, np.arange(start_ns + _STILL_NS, stop_ns, _STILL_NS))
            periods = np.split(times_ns, np.unique(cuts))
            return np.concatenate([head_at(self._place(period[0]))(period) for period in periods])

        return volts

    def _place(self, time_ns: float) -> _Place | None:
        if self.disk is None or not self.mechanism.head_on_disk(time_ns):
            return None
        medium = self.disk.medium
        position = self.mechanism.stepper.position_tracks(time_ns) / self._tracks_per_cylinder
        cylinder = round(position)
        if cylinder > medium.last:
            return None
        off_track_um = abs(position - cylinder) * medium.pitch_mm * 1e3
        return _Place(cylinder, round(off_track_um / _OFF_TRACK_STEP_UM) * _OFF_TRACK_STEP_UM)
