"""How a mechanism is built, and what can be wrong with it."""

from dataclasses import dataclass

from fluxmodels.errors import InputError, require_range

NS_PER_MS = 1e6

_RANGES = {
    "outer_stop_track": (-3, 0),
    "inner_stop_track": (1, 255),
    "move_ms": (0.1, 100),
    "settle_ms": (0, 100),
    "overshoot_tracks": (0, 0.4),
    # The phases repeat every four tracks, so a sensor that covered track 4 would be ambiguous.
    "sensor_last_track": (0, 3),
    "speed_error_percent": (-50, 50),
    "wobble_percent": (0, 10),
    "spin_up_ms": (0, 10_000),
    "spin_down_ms": (0, 10_000),
    "index_hole_degrees": (0.1, 90),
    "start_degrees": (0, 360),
    "head_load_ms": (0, 1000),
    "head_unload_ms": (0, 1000),
}
_WHOLE_TRACKS = ("start_track", "outer_stop_track", "inner_stop_track", "sensor_last_track")


def require_rpm(rpm: float) -> None:
    if rpm not in (300, 360):
        raise InputError(f"rpm is {rpm}; it must be 300 or 360")


@dataclass(frozen=True, kw_only=True)
class MechanismSettings:
    """A 96 TPI, 5.25 inch drive by default. A track is one phase shift of the stepper."""

    start_track: int = 0
    outer_stop_track: int = -2
    inner_stop_track: int = 85
    move_ms: float = 2
    settle_ms: float = 12
    overshoot_tracks: float = 0.2
    sensor_last_track: int = 1
    rpm: float = 300
    speed_error_percent: float = 0
    wobble_percent: float = 0
    spin_up_ms: float = 300
    spin_down_ms: float = 1000
    index_hole_degrees: float = 7.2
    start_degrees: float = 180
    head_load_ms: float = 35
    head_unload_ms: float = 10

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            require_range(name, getattr(self, name), low, high)
        require_range("start_track", self.start_track, self.outer_stop_track, self.inner_stop_track)
        require_rpm(self.rpm)
        for name in _WHOLE_TRACKS:
            if getattr(self, name) % 1:
                raise InputError(f"{name} is {getattr(self, name)}; it must be a whole number")


@dataclass(frozen=True, kw_only=True)
class Faults:
    """A `stuck_` field is the level at which that sensor sticks; None leaves it working.

    spindle_speed: the share of its speed that the spindle reaches; 0 stalls it.
    index_pulses:  pulses in a revolution; 0 is a missing pulse, and 2 adds one opposite the first.
    """

    stuck_track_zero: bool | None = None
    stuck_index: bool | None = None
    stuck_disk_in: bool | None = None
    stuck_write_protected: bool | None = None
    spindle_speed: float = 1
    index_pulses: int = 1

    def __post_init__(self) -> None:
        require_range("spindle_speed", self.spindle_speed, 0, 1)
        if self.index_pulses not in (0, 1, 2):
            raise InputError(f"index_pulses is {self.index_pulses}; it must be 0, 1 or 2")
