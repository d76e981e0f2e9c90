"""The one type that carries flux between files, models and testbenches."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fluxmodels.errors import InputError

Times = NDArray[np.float64]
NS_PER_MINUTE = 60e9
FLOPPY_REVOLUTIONS_NS = (NS_PER_MINUTE / 300, NS_PER_MINUTE / 360)


@dataclass(frozen=True, eq=False)
class Flux:
    """Transitions and index pulses of one track, in ns from the start of the recording.

    `duration_ns` is at least the time of the last event, which is also its default.
    """

    times_ns: Times
    index_ns: Times = field(default_factory=lambda: np.empty(0))
    duration_ns: float = 0.0

    def __post_init__(self) -> None:
        duration_ns = float(self.duration_ns)
        for name in ("times_ns", "index_ns"):
            times = np.asarray(getattr(self, name), dtype=np.float64)
            if times.ndim != 1 or not np.isfinite(times).all():
                raise InputError(f"{name} must be a list of finite times")
            if times.size:
                if times[0] < 0 or (times[1:] < times[:-1]).any():
                    raise InputError(f"{name} must start at 0 or later and never go back")
                duration_ns = max(duration_ns, float(times[-1]))
            object.__setattr__(self, name, times)
        object.__setattr__(self, "duration_ns", duration_ns)

    def __len__(self) -> int:
        return len(self.times_ns)

    @property
    def intervals_ns(self) -> Times:
        return np.diff(self.times_ns)

    def between(self, start_ns: float, stop_ns: float) -> "Flux":
        """The stretch from `start_ns` up to `stop_ns`, with its own start as time zero."""

        def cut(times: Times) -> Times:
            first, last = np.searchsorted(times, [start_ns, stop_ns])
            return times[first:last] - start_ns

        return Flux(cut(self.times_ns), cut(self.index_ns), stop_ns - start_ns)
