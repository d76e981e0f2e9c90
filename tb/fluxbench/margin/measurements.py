"""The four figures. Each limit is found by a scan: it holds at every milder value too."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from fluxbench.margin.record import PHASES, Record, full_sync_bits
from fluxbench.margin.rig import Rig

SPEEDS_PERCENT = (-6, -3, 0, 3, 6)
JITTERS_PERCENT = (10, 15, 20, 25, 30, 35, 40)
MAX_MOVE_PERCENT = 100
MAX_CAPTURE_PERCENT = 40
_JITTER_RECORDS = 24
_Value = TypeVar("_Value", int, float)


@dataclass(frozen=True)
class Point:
    """Where even unmoved pulses are misread, `reads` is false and the margin is 0."""

    pattern: str
    speed_percent: float
    margin_percent: float
    reads: bool


@dataclass(frozen=True)
class LockTime:
    """None where a whole sync field is not enough."""

    speed_percent: float
    bit_cells: int | None


@dataclass(frozen=True)
class ErrorRate:
    """`jitter_percent` is the standard deviation, as a share of a quarter bit cell."""

    jitter_percent: float
    jitter_ns: float
    bits: int
    wrong_bits: int
    bit_error_rate: float
    records: int
    wrong_records: int


def window_margin(rig: Rig, pattern: str, speed_percent: float) -> Point:
    def reads(move: float) -> bool:
        return rig.reads(Record(pattern=pattern, speed_percent=speed_percent, move_percent=move))

    margin = _last_holding(reads, _steps(rig.conditions.step_percent, MAX_MOVE_PERCENT))
    return Point(pattern, speed_percent, margin or 0.0, margin is not None)


def capture_limit_percent(rig: Rig, direction: int) -> float | None:
    """The largest speed error, slow (-1) or fast (+1), at which unmoved pulses are read."""

    def reads(error: float) -> bool:
        return rig.reads(Record(speed_percent=direction * error, data_bytes=64))

    return _last_holding(reads, _steps(rig.conditions.step_percent / 2, MAX_CAPTURE_PERCENT))


def lock_time(rig: Rig, speed_percent: float) -> LockTime:
    """The shortest sync field, after silence, that is enough to read the mark and the data."""

    def reads(bits: int) -> bool:
        return rig.reads(Record(speed_percent=speed_percent, sync_bits=bits, data_bytes=16))

    lengths = [*range(full_sync_bits(rig.conditions.code), 24, -8), *range(24, -1, -1)]
    return LockTime(speed_percent, _last_holding(reads, lengths))


def error_rate(rig: Rig, jitter_percent: float) -> ErrorRate:
    """Random data at exact speed. A slipped window spoils the rest of its record."""
    records = [
        Record(jitter_percent=jitter_percent, phase=seed % PHASES, seed=seed)
        for seed in range(_JITTER_RECORDS)
    ]
    wrong = rig.wrong_bits(records)
    bits = len(records) * rig.checked_bits(records[0])
    jitter_ns = rig.conditions.cell_ns / 4 * jitter_percent / 100
    spoilt = sum(count > 0 for count in wrong)
    rate = sum(wrong) / bits
    return ErrorRate(jitter_percent, jitter_ns, bits, sum(wrong), rate, len(records), spoilt)


def _steps(step: float, limit: float) -> list[float]:
    return [round(float(step) * count, 6) for count in range(int(limit / step + 1e-9) + 1)]


def _last_holding(holds: Callable[[_Value], bool], values: Iterable[_Value]) -> _Value | None:
    held = list(itertools.takewhile(holds, values))
    return held[-1] if held else None
