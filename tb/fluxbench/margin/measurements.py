"""Window margin, capture range, lock time, and bit error rate against jitter."""

from dataclasses import dataclass, replace

from fluxbench.margin.record import PHASES, Record, full_sync_bits
from fluxbench.margin.scan import last_read
from fluxbench.margin.testbench import MarginTestbench

SPEEDS_PERCENT = (-6, -3, 0, 3, 6)
JITTERS_PERCENT = (10, 15, 20, 25, 30, 35, 40)
MAX_MOVE_PERCENT = 100
MAX_CAPTURE_PERCENT = 40
_JITTER_RECORDS = 24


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


def window_margin(tb: MarginTestbench, pattern: str, speed_percent: float) -> Point:
    base = Record(pattern=pattern, speed_percent=speed_percent)
    moves = _steps(tb.conditions.step_percent, MAX_MOVE_PERCENT)
    last = last_read(tb, [replace(base, move_percent=move) for move in moves])
    return Point(pattern, speed_percent, last.move_percent if last else 0.0, last is not None)


def capture_limit_percent(tb: MarginTestbench, direction: int) -> float | None:
    """The largest speed error, slow (-1) or fast (+1), at which unmoved pulses are read."""
    errors = _steps(tb.conditions.step_percent / 2, MAX_CAPTURE_PERCENT)
    last = last_read(tb, [Record(speed_percent=direction * e, data_bytes=64) for e in errors])
    return abs(last.speed_percent) if last else None


def lock_time(tb: MarginTestbench, speed_percent: float) -> LockTime:
    """The shortest sync field, after silence, that is enough to read the mark and the data."""
    base = Record(speed_percent=speed_percent, data_bytes=16)
    lengths = range(full_sync_bits(tb.conditions.code), -1, -1)
    last = last_read(tb, [replace(base, sync_bits=bits) for bits in lengths])
    return LockTime(speed_percent, last.sync_bits if last else None)


def error_rate(tb: MarginTestbench, jitter_percent: float) -> ErrorRate:
    """Random data at exact speed. A slipped window spoils the rest of its record."""
    records = [
        Record(jitter_percent=jitter_percent, phase=seed % PHASES, seed=seed)
        for seed in range(_JITTER_RECORDS)
    ]
    wrong = tb.wrong_bits(records)
    bits = len(records) * tb.checked_bits(records[0])
    jitter_ns = tb.conditions.cell_ns / 4 * jitter_percent / 100
    spoilt = sum(count > 0 for count in wrong)
    rate = sum(wrong) / bits
    return ErrorRate(jitter_percent, jitter_ns, bits, sum(wrong), rate, len(records), spoilt)


def _steps(step: float, limit: float) -> list[float]:
    return [round(float(step) * count, 6) for count in range(int(limit / step + 1e-9) + 1)]
