"""Read SuperCard Pro images, version 2.5 of the specification and the faults of older writers.

The checksum and the first and last track fields are often wrong, so the table of track offsets
alone says which tracks there are.
"""

import struct
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from fluxmodels.errors import InputError
from fluxmodels.files.capture import (
    Capture,
    Recording,
    Track,
    plain_text,
    read_at,
    revolutions_note,
)
from fluxmodels.files.input_file import InputFile
from fluxmodels.files.limits import require_transitions
from fluxmodels.flux import FLOPPY_REVOLUTIONS_NS, Times

SIGNATURE = b"SCP"
TRACK_SIGNATURE = b"TRK"
# Signature, version, disk type, revolutions, first and last track, flags, word width, heads,
# resolution, checksum.
HEADER = struct.Struct("<3s9BI")
# Duration in ticks, count of words, offset of the words from the track header.
REVOLUTION = struct.Struct("<3I")
TABLE_ENTRIES = 168
MAX_TABLE_ENTRIES = 8192
TICK_NS = 25.0
STARTS_AT_INDEX = 0x01
EXTENDED = 0x40
EXTENDED_TABLE_OFFSET = 0x80

FOOTER = struct.Struct("<6I20x4s")
FOOTER_TEXTS = ("drive maker", "drive model", "drive serial", "creator", "application", "comment")


@dataclass(frozen=True)
class _ScpHeader:
    revolutions: int
    word_bytes: int
    tick_ns: float
    starts_at_index: bool
    offsets: dict[int, int]


def is_scp(source: InputFile) -> bool:
    """A text file may have a title that starts with the signature, but has no zero bytes."""
    return source.head.startswith(SIGNATURE) and (b"\0" in source.head or source.size < HEADER.size)


def open_scp(source: InputFile) -> Capture:
    path = source.path
    with path.open("rb") as file:
        fields = HEADER.unpack(read_at(file, 0, HEADER.size, "the SCP header"))
        revolutions, _, last_entry, flags, word_bits, heads, resolution = fields[3:10]
        if revolutions == 0:
            raise InputError("the SCP header gives 0 revolutions a track")
        if word_bits not in (0, 8, 16):
            raise InputError(f"the SCP header gives flux words of {word_bits} bits, not 8 or 16")
        table_offset = EXTENDED_TABLE_OFFSET if flags & EXTENDED else HEADER.size
        offsets = _read_table(file, table_offset, last_entry)
        notes = _read_footer(file)
    tick_ns = TICK_NS * (resolution + 1)
    header = _ScpHeader(
        revolutions, word_bits // 8 or 2, tick_ns, bool(flags & STARTS_AT_INDEX), offsets
    )
    # Old one-sided files fill every entry, where they should leave the other side's empty.
    packed = heads in (1, 2) and any(entry % 2 != heads - 1 for entry in offsets)
    tracks = []
    for entry in offsets:
        cylinder, side = (entry, heads - 1) if packed else divmod(entry, 2)
        read = partial(_read_track, path, header, entry)
        other_place = divmod(entry, 2) if packed else None
        tracks.append(Track(path, cylinder, side, read, other_place=other_place))
    return Capture(path, "scp", tuple(tracks), notes)


def _read_table(file: BinaryIO, start: int, last_entry: int) -> dict[int, int]:
    """Offsets by entry. The table may be short or long: it ends where the first track begins."""
    offsets: dict[int, int] = {}
    track_starts, size = set(), file.seek(0, 2)
    for entry in range(MAX_TABLE_ENTRIES):
        position, is_extra = start + 4 * entry, entry >= TABLE_ENTRIES
        if position in track_starts or (is_extra and position + 4 > size):
            break
        if offset := int.from_bytes(read_at(file, position, 4, "the track table"), "little"):
            # An extension block may follow a table of the usual length.
            file.seek(offset)
            is_track = file.read(4) == TRACK_SIGNATURE + bytes([entry % 256])
            if is_extra and not is_track and not (entry <= last_entry and offset >= size):
                break
            offsets[entry] = offset
            track_starts.add(offset)
    return offsets


def _read_footer(file: BinaryIO) -> dict[str, str]:
    file.seek(max(file.seek(0, 2) - FOOTER.size, 0))
    *offsets, signature = FOOTER.unpack(file.read().rjust(FOOTER.size))
    notes = {}
    for name, offset in zip(FOOTER_TEXTS, offsets, strict=True):
        if signature == b"FPCS" and offset:
            with suppress(InputError):  # A broken comment must not cost the flux.
                length = int.from_bytes(read_at(file, offset, 2, name), "little")
                notes[name] = plain_text(read_at(file, offset + 2, length, name))
    return notes


def _read_track(path: Path, header: _ScpHeader, entry: int) -> Recording:
    start = header.offsets[entry]
    with path.open("rb") as file:
        track_header = read_at(file, start, 4 + REVOLUTION.size * header.revolutions, "its header")
        if not track_header.startswith(TRACK_SIGNATURE):
            raise InputError(f"damaged: no track header at byte {start:,}")
        if track_header[3] != entry and header.offsets.get(track_header[3]) == start:
            raise InputError("damaged: the track table points at another track")
        listed = [each for each in REVOLUTION.iter_unpack(track_header[4:]) if each[1]]
        room_bytes = path.stat().st_size - start
        whole = [
            (ticks, count, offset)
            for ticks, count, offset in listed
            if len(track_header) <= offset <= room_bytes - count * header.word_bytes
        ]
        fault = "cut or damaged: its flux would end outside the file"
        if any(offset < len(track_header) for _, _, offset in listed):
            fault = "damaged: its flux words overlap its header"
        if listed and not whole:
            raise InputError(fault)
        word_count = sum(count for _, count, _ in whole)
        require_transitions(word_count)
        times_ns = np.empty(word_count)
        ends_ns: list[float] = []
        filled, now_ns = 0, 0.0
        for ticks, count, offset in whole:
            words = read_at(file, start + offset, count * header.word_bytes, "its flux")
            revolution_ns, flux_ns = _revolution_times(words, header)
            np.add(revolution_ns, now_ns, out=times_ns[filled : filled + len(revolution_ns)])
            filled, now_ns = filled + len(revolution_ns), now_ns + flux_ns
            ends_ns.append(_revolution_duration_ns(ticks, flux_ns, header))
    recording = _with_index(times_ns[:filled], np.cumsum(ends_ns), header)
    if len(whole) < len(listed):
        return replace(recording, note=revolutions_note(fault, len(whole)))
    return recording


def _revolution_times(data: bytes, header: _ScpHeader) -> tuple[Times, float]:
    """Transition times and the sum of all words. A zero word is a counter overflow."""
    words = np.frombuffer(data, dtype=f">u{header.word_bytes}")
    times_ns = words.astype(np.float64)
    overflows = words == 0
    times_ns[overflows] = 256**header.word_bytes
    np.cumsum(times_ns, out=times_ns)
    times_ns *= header.tick_ns
    return times_ns[~overflows] if overflows.any() else times_ns, float(times_ns[-1])


def _revolution_duration_ns(ticks: int, flux_ns: float, header: _ScpHeader) -> float:
    """Writers differ on whether the resolution scales the duration, so the flux decides."""
    if ticks == 0:
        return flux_ns
    return min(ticks * TICK_NS, ticks * header.tick_ns, key=lambda ns: abs(ns - flux_ns))


def _with_index(times_ns: Times, ends_ns: Times, header: _ScpHeader) -> Recording:
    if not len(ends_ns):
        return Recording(times_ns)
    if header.starts_at_index:
        return Recording(times_ns, np.append(0.0, ends_ns), whole_turns=True)
    if len(ends_ns) > 1:
        return Recording(times_ns, ends_ns)
    one_revolution = any(
        abs(ends_ns[0] / revolution_ns - 1) < 0.06 for revolution_ns in FLOPPY_REVOLUTIONS_NS
    )
    return Recording(times_ns, duration_ns=ends_ns[0], whole_turns=one_revolution)
