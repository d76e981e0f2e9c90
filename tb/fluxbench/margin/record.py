"""The test record: gap, sync field, mark and data, played with the faults under test."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from fluxbench.margin.conditions import Conditions
from fluxmodels.codes import Cells, Code, cells_of, marks
from fluxmodels.flux import Times
from fluxmodels.tracks import cells_to_flux

PATTERNS = ("db6", "random")
PHASES = 4
# Three eighths of a bit cell apart, the starts fall in each quarter of a window, and in both
# the clock window and the data window.
_PHASE_STEP_CELLS = 3 / 8
_GATE_LEAD_BYTES = 8


@dataclass(frozen=True)
class _Frame:
    fill: bytes
    gap_bytes: int
    sync_bits: int
    mark_words: tuple[int, ...]


_FRAMES = {
    Code.MFM: _Frame(b"\x4e", 22, 96, (*[marks.MFM_A1] * 3, marks.mark_word(0xFB, 0x00))),
    Code.FM: _Frame(b"\xff", 11, 48, (marks.FM_DATA,)),
}


@dataclass(frozen=True, kw_only=True)
class Record:
    """`move_percent` and `jitter_percent` are shares of a quarter bit cell.

    With `sync_bits` there is no gap: the flux opens with a sync field of that length.
    """

    pattern: str = "random"
    speed_percent: float = 0.0
    move_percent: float = 0.0
    jitter_percent: float = 0.0
    phase: int = 0
    data_bytes: int = 256
    sync_bits: int | None = None
    seed: int = 0

    def at_every_phase(self) -> list["Record"]:
        return [replace(self, phase=phase) for phase in range(PHASES)]


@dataclass(frozen=True)
class Playback:
    """Times count from the start of the flux. `bits` are those of the mark and the data."""

    pulses_ns: Times
    gate_ns: float
    end_ns: float
    bits: Cells


def full_sync_bits(code: Code) -> int:
    return _FRAMES[code].sync_bits


def play(record: Record, conditions: Conditions, tail_bytes: int) -> Playback:
    """`tail_bytes` of gap follow the data, for a separator to deliver its last bit in."""
    code, frame = conditions.code, _FRAMES[conditions.code]
    if record.sync_bits is None:
        lead = code.encode(frame.fill * frame.gap_bytes + bytes(frame.sync_bits // 8))
        gate_cells = 8 * (frame.gap_bytes - _GATE_LEAD_BYTES)
    else:
        lead = np.tile(np.array([1, 0], np.uint8), record.sync_bits)
        gate_cells = 0
    data = _data(record.pattern, record.seed)[: record.data_bytes]
    body = code.encode(data + frame.fill * tail_bytes, previous_bit=1)
    field = np.concatenate([cells_of(*frame.mark_words), body])
    quarter_ns = conditions.cell_ns / 4
    flux = cells_to_flux(
        np.concatenate([lead, field]),
        conditions.rate_kbps * 1000,
        code=code,
        speed_percent=record.speed_percent,
        wobble_percent=conditions.wobble_percent,
        wobble_phase_rad=2 * math.pi * record.phase / PHASES,
        peak_shift_ns=quarter_ns * record.move_percent / 100,
        jitter_ns=quarter_ns * record.jitter_percent / 100,
        start_ns=record.phase
        * (_PHASE_STEP_CELLS * conditions.cell_ns + conditions.clock_ns / PHASES),
        seed=record.seed,
    )
    gate_ns = gate_cells * conditions.cell_ns / (1 + record.speed_percent / 100)
    bits = field[1::2][: 8 * (len(frame.mark_words) + len(data))]
    return Playback(flux.times_ns, gate_ns, flux.duration_ns, bits)


@functools.cache
def _data(pattern: str, seed: int) -> bytes:
    if pattern == "db6":
        return b"\xdb\x6d\xb6" * 86
    return np.random.default_rng([1, seed]).bytes(256)
