"""Parse one KryoFlux stream: flux values of one to three bytes, with out-of-band blocks between.

A stream position counts the bytes outside those blocks. Index blocks give one, and may come
before or after the flux that they point at.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from fluxmodels.errors import InputError
from fluxmodels.files.capture import Recording, plain_text, revolutions_note, unindexed_note
from fluxmodels.files.limits import require_transitions
from fluxmodels.files.opcodes import Positions, true_opcodes
from fluxmodels.flux import FLOPPY_REVOLUTIONS_NS, Times

SAMPLE_CLOCK_HZ = 18_432_000 * 73 / 14 / 4
LAST_FLUX2, OVERFLOW, FLUX3, OUT_OF_BAND = 0x07, 0x0B, 0x0C, 0x0D
# Bytes that each opcode takes: Flux2 eight times, Nop1 to Nop3, Ovl16, Flux3, a block's header.
OPCODE_BYTES = np.array([2] * 8 + [1, 2, 3, 1, 3, 4])
STREAM_INFO, INDEX, STREAM_END, TEXT, END_OF_FILE = 1, 2, 3, 4, 0x0D
BUFFER_OVERRUN = 1
END_MARKS = (b"\x0d\x0d", b"\x0d\x03\x08\x00")
FIRST_BLOCK = re.compile(rb"\x0d(\x01\x08\x00|\x02\x0c\x00|\x04.[\x00-\x03][ -~]{4})", re.DOTALL)
PASS_BYTES = 1 << 19
MAX_BLOCKS = 100_000
# Recorders stop a few transitions after the last index pulse.
WHOLE_REVOLUTION_SLACK_NS = 30_000

Bytes = NDArray[np.uint8]


def is_stream(head: bytes, tail: bytes) -> bool:
    """A stream has no signature, but starts with a block or ends with the end-of-file block."""
    return bool(FIRST_BLOCK.match(head)) or (tail.endswith(b"\x0d" * 4) and b"\0" in tail)


def stream_notes(data: bytes) -> dict[str, str]:
    """The name=value pairs of the text blocks that a stream starts with."""
    notes: dict[str, str] = {}
    offset = 0
    while data[offset : offset + 2] == bytes([OUT_OF_BAND, TEXT]) and offset < 1 << 16:
        end = offset + 4 + int.from_bytes(data[offset + 2 : offset + 4], "little")
        notes |= _pairs(data[offset + 4 : end])
        offset = end
    return notes


def _pairs(text: bytes) -> dict[str, str]:
    pairs = (pair.partition("=") for pair in plain_text(text).split(","))
    return {name.strip(): value.strip() for name, equals, value in pairs if equals}


@dataclass
class _Blocks:
    """What the out-of-band blocks have said so far."""

    clock_hz: float = SAMPLE_CLOCK_HZ
    ended: bool = False
    # The last stream position that a block has confirmed.
    confirmed: int = 0
    # Stream position of each index pulse, and ticks since the transition before it.
    index: list[tuple[int, int]] = field(default_factory=list)
    # For each block: its stream position, and the bytes of all blocks up to its end.
    positions: list[int] = field(default_factory=lambda: [-1])
    skipped: list[int] = field(default_factory=lambda: [0])

    def add(self, offset: int, block: bytes) -> None:
        kind, body = block[1], block[4:]
        position = offset - self.skipped[-1]
        self.positions.append(position)
        self.skipped.append(self.skipped[-1] + len(block))
        if len(self.positions) > MAX_BLOCKS:
            raise InputError(f"damaged: over {MAX_BLOCKS:,} out-of-band blocks")
        if kind == TEXT:
            self._set_clock(_pairs(body).get("sck"))
        elif kind in (STREAM_INFO, INDEX, STREAM_END):
            if len(body) < 8:
                raise InputError(f"cut or damaged: the block at byte {offset:,} is too short")
            stated, value = struct.unpack_from("<2I", body)
            if kind == INDEX:
                self.index.append((stated, value))
            elif stated != position:
                raise InputError(f"damaged: stream position {position:,} is marked as {stated:,}")
            else:
                self.confirmed = position
            if kind == STREAM_END and value == BUFFER_OVERRUN:
                raise InputError("damaged: the recorder reported that its buffer overran")
            self.ended |= kind == STREAM_END

    def _set_clock(self, text: str | None) -> None:
        if text is None:
            return
        if not re.fullmatch(r"[0-9]+\.?[0-9]*([eE]\+?[0-9]+)?", text) or not (
            1e6 <= float(text) <= 1e10
        ):
            raise InputError(f"damaged: its sample clock is given as '{text[:40]}' Hz")
        self.clock_hz = float(text)

    def file_offsets(self, positions: Positions) -> Positions:
        last_block = np.searchsorted(self.positions, positions, "right") - 1
        return positions + np.array(self.skipped)[last_block]


def parse_stream(data: bytes) -> Recording:
    """A stream that is cut or damaged gives the whole revolutions before that, with a note."""
    if not data:
        raise InputError("the stream is empty")
    if not FIRST_BLOCK.match(data) and all(data.rfind(mark) < 0 for mark in END_MARKS):
        raise InputError("cut, or not a KryoFlux stream: it has no end block")
    stream = np.frombuffer(data + bytes(4), dtype=np.uint8)
    # A transition's ticks stand at its first byte, and `is_flux` picks those bytes.
    ticks = stream.astype(np.uint16)
    is_flux = stream > OUT_OF_BAND
    overflows = [np.empty(0, dtype=np.intp)]
    blocks = _Blocks()
    fault, sound_bytes = None, len(data)
    try:
        for at, lengths in _opcodes(stream, len(data)):
            opcodes = stream[at]
            for operand in (1, 2):
                is_flux[at[lengths > operand] + operand] = False
            values = at[(opcodes <= LAST_FLUX2) | (opcodes == FLUX3)]
            high = values + (stream[values] == FLUX3)
            ticks[values] = stream[high].astype(np.uint16) << 8 | stream[high + 1]
            is_flux[values] = True
            overflows.append(at[opcodes == OVERFLOW])
            sound_bytes = int(at[at + lengths > len(data)].min(initial=sound_bytes))
            is_block = opcodes == OUT_OF_BAND
            for offset, size in zip(at[is_block].tolist(), lengths[is_block].tolist(), strict=True):
                is_flux[offset : offset + size] = False
                if stream[offset + 1] == END_OF_FILE:
                    blocks.ended = True
                elif offset + size <= len(data):
                    blocks.add(offset, data[offset : offset + size])
        sound_position = sound_bytes - blocks.skipped[-1]
    except InputError as error:
        fault, sound_position = error, blocks.confirmed
    if blocks.ended and not fault:
        return _trimmed(*_times_ns(ticks, is_flux, np.concatenate(overflows), blocks))
    is_flux[blocks.file_offsets(np.array([sound_position]))[0] :] = False
    blocks.index = [pulse for pulse in blocks.index if pulse[0] <= sound_position]
    times_ns, index_ns = _times_ns(ticks, is_flux, np.concatenate(overflows), blocks)
    return _salvaged(times_ns, index_ns, fault or InputError("cut: the stream has no end block"))


def _opcodes(stream: Bytes, size: int) -> Iterator[tuple[Positions, Positions]]:
    """Offsets and lengths of all but the one-byte flux values, a stretch at a time."""
    start = 0
    while start < size:
        stop = min(start + PASS_BYTES, size)
        at = np.flatnonzero(stream[start:stop] <= OUT_OF_BAND) + start
        lengths = OPCODE_BYTES[stream[at]]
        in_block = stream[at] == OUT_OF_BAND
        heads = at[in_block]
        body_bytes = stream[heads + 2] + 256 * stream[heads + 3].astype(np.intp)
        lengths[in_block] += np.where(stream[heads + 1] == END_OF_FILE, size, body_bytes)
        real = true_opcodes(at, lengths)
        at, lengths = at[real], lengths[real]
        yield at, lengths
        start = int((at + lengths).max(initial=stop))


def _times_ns(
    ticks: NDArray[np.uint16], is_flux: NDArray[np.bool_], overflows: Positions, blocks: _Blocks
) -> tuple[Times, Times]:
    """The transitions and the index pulses."""
    require_transitions(int(np.count_nonzero(is_flux)))
    times = ticks[is_flux].astype(np.float64)
    after_overflow = _flux_before(is_flux, overflows)
    np.add.at(times, after_overflow[after_overflow < len(times)], 0x10000)
    np.cumsum(times, out=times)
    index = _index_ticks(times, is_flux, overflows, after_overflow, blocks)
    tick_ns = 1e9 / blocks.clock_hz
    times *= tick_ns
    return times, index * tick_ns


def _trimmed(times: Times, index: Times) -> Recording:
    whole_turns = (
        len(index) > 1
        and len(times) > 0
        and max(index[0], times[-1] - index[-1]) < WHOLE_REVOLUTION_SLACK_NS
    )
    return _whole_revolutions(times, index) if whole_turns else Recording(times, index)


def _salvaged(times: Times, index: Times, fault: InputError) -> Recording:
    # A failed copy may end in zeros, which are intervals of no length.
    times = times[np.diff(times, prepend=0) > 0]
    recording = Recording(times, index)
    # Index pulses that are too close together are noise, or mark hard sectors.
    least_ns = 0.9 * min(FLOPPY_REVOLUTIONS_NS)
    if len(index) > 1 and (index[-1] - index[0] > least_ns or recording.duration_ns < least_ns):
        recording = _whole_revolutions(times, index)
        if len(recording):
            return replace(recording, note=revolutions_note(fault, len(index) - 1))
    return replace(recording, note=unindexed_note(fault, recording))


def _whole_revolutions(times: Times, index: Times) -> Recording:
    """The stubs outside the outer index pulses would repeat flux where the end joins the start."""
    first, last = np.searchsorted(times, index[[0, -1]], "right")
    times = times[first:last]
    times -= index[0]
    return Recording(times, index - index[0], whole_turns=True)


def _index_ticks(
    times: Times,
    is_flux: NDArray[np.bool_],
    overflows: Positions,
    after_overflow: Positions,
    blocks: _Blocks,
) -> Times:
    """Each index pulse: the transition before it, the overflows since, then its sample counter."""
    if not blocks.index or not len(times):
        return np.empty(0)
    positions, counters = np.array(sorted(blocks.index)).T
    offsets = blocks.file_offsets(positions)
    following = _flux_before(is_flux, offsets)
    overflow_counts = np.searchsorted(overflows, offsets) - np.searchsorted(
        after_overflow, following
    )
    earliest = np.where(following > 0, times[following - 1], 0)
    # Some recorders count the overflows in the sample counter too.
    index = earliest + np.where(counters > 0xFFFF, 0, overflow_counts << 16) + counters
    latest = np.where(following < len(times), times[following % len(times)], np.inf)
    return np.sort(np.minimum(index, latest))


def _flux_before(is_flux: NDArray[np.bool_], offsets: Positions) -> Positions:
    """How many transitions start before each of the ascending file offsets."""
    counts, total = np.empty(len(offsets), dtype=np.intp), 0
    for start in range(0, len(is_flux) if len(offsets) else 0, PASS_BYTES):
        found = np.flatnonzero(is_flux[start : start + PASS_BYTES])
        first = np.searchsorted(offsets, start)
        last = np.searchsorted(offsets, start + PASS_BYTES)
        counts[first:last] = total + np.searchsorted(found, offsets[first:last] - start)
        total += len(found)
        counts[last:] = total
    return counts
