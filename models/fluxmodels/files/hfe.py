"""Read HxC HFE images: version 1, plain windows, and version 3, windows with opcodes among them.

A track is one revolution with a bit for each window (half a bit cell), lowest bit first. The sides
alternate in halves of 512-byte blocks. Each transition is placed in the middle of its window.
"""

import struct
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fluxmodels.errors import InputError
from fluxmodels.files.capture import Capture, Recording, Track, read_at
from fluxmodels.files.input_file import InputFile
from fluxmodels.files.opcodes import true_opcodes
from fluxmodels.flux import NS_PER_MINUTE

SIGNATURE_V1 = b"HXCPICFE"
SIGNATURE_V3 = b"HXCHFEV3"
# Signature, revision, cylinders, sides, encoding, kbit/s, rpm, interface, unused, table block.
HEADER = struct.Struct("<8s4B2H2BH")
# First block, and bytes of both sides together.
ENTRY = struct.Struct("<2H")
BLOCK_BYTES = 512
SIDE_BYTES = BLOCK_BYTES // 2
UNSET = (0, 0xFFFF)

NOP, SET_INDEX, SET_RATE, SKIP_BITS, RANDOM = range(0xF0, 0xF5)
RATE_TICK_NS = 1e9 / 36e6

Bytes = NDArray[np.uint8]


@dataclass(frozen=True)
class _HfeHeader:
    has_opcodes: bool
    rate_kbps: int
    rpm: int
    table_offset: int

    def window_ns(self, window_count: int) -> float:
        """Two windows make a bit. With no rate in the header, the windows fill one revolution."""
        if self.rate_kbps in UNSET:
            return NS_PER_MINUTE / (300 if self.rpm in UNSET else self.rpm) / window_count
        return 1e6 / (2 * self.rate_kbps)


def is_hfe(source: InputFile) -> bool:
    return source.head.startswith((SIGNATURE_V1, SIGNATURE_V3))


def open_hfe(source: InputFile) -> Capture:
    path = source.path
    with path.open("rb") as file:
        fields = HEADER.unpack(read_at(file, 0, HEADER.size, "the HFE header"))
    signature, _, cylinders, sides, _, rate_kbps, rpm, _, _, table_block = fields
    if sides not in (1, 2):
        raise InputError(f"the HFE header gives {sides} sides, not 1 or 2")
    if table_block == 0:
        raise InputError("damaged: the track table overlaps the HFE header")
    header = _HfeHeader(signature == SIGNATURE_V3, rate_kbps, rpm, table_block * BLOCK_BYTES)
    tracks = tuple(
        Track(path, cylinder, side, partial(_read_track, path, header, cylinder, side))
        for cylinder in range(cylinders)
        for side in range(sides)
    )
    return Capture(path, "hfe", tracks)


def _read_track(path: Path, header: _HfeHeader, cylinder: int, side: int) -> Recording:
    with path.open("rb") as file:
        position = header.table_offset + ENTRY.size * cylinder
        block, length = ENTRY.unpack(read_at(file, position, ENTRY.size, "its table entry"))
        if length < 2:
            return Recording(np.empty(0))
        if block * BLOCK_BYTES in (0, header.table_offset):
            raise InputError("damaged: its windows overlap the header or the track table")
        blocks, within = np.divmod(np.arange(length // 2), SIDE_BYTES)
        places = blocks * BLOCK_BYTES + side * SIDE_BYTES + within
        data = read_at(file, block * BLOCK_BYTES, int(places[-1]) + 1, "its windows")
    windows = np.unpackbits(np.frombuffer(data, dtype=np.uint8)[places], bitorder="little")
    window_ns = header.window_ns(len(windows))
    if header.has_opcodes:
        return _run_opcodes(np.packbits(windows), window_ns)
    times_ns = (np.flatnonzero(windows.view(bool)) + 0.5) * window_ns
    return Recording(
        times_ns, np.array([0, len(windows) * window_ns]), whole_turns=True, circular=True
    )


def _run_opcodes(stream: Bytes, header_window_ns: float) -> Recording:
    """`stream` has each byte's first window in its highest bit, as the opcodes are defined.

    The reserved opcodes, those above RANDOM, are stepped over like NOP, as HxC's own loader does.
    """
    size = len(stream)
    stream = np.append(stream, np.zeros(2, dtype=np.uint8))
    at = np.flatnonzero(stream >= NOP)
    at = at[true_opcodes(at, 1 + (stream[at] == SET_RATE) + 2 * (stream[at] == SKIP_BITS))]
    opcodes = stream[at]
    rates, skips = at[opcodes == SET_RATE], at[opcodes == SKIP_BITS]

    window_counts = np.full(len(stream), 8)
    window_counts[np.concatenate([at[opcodes != RANDOM], rates + 1, skips + 1])] = 0
    window_counts[skips + 2] = 8 - (stream[skips + 1] & 7)
    window_counts[size:] = 0

    # The track is a circle, so its last rate also holds from its start up to its first.
    rates = rates[stream[rates + 1] > 0]
    window_ns = np.full(len(stream), header_window_ns)
    if len(rates):
        in_force = np.searchsorted(rates, np.arange(len(stream))) - 1
        window_ns = stream[rates + 1][in_force] * RATE_TICK_NS
    ends_ns = np.cumsum(window_counts * window_ns)

    # Weak windows read as no flux, so that every run gives the same result.
    stream[stream == RANDOM] = 0
    byte, bit = np.divmod(np.flatnonzero(np.unpackbits(stream)), 8)
    kept = bit >= 8 - window_counts[byte]
    byte, bit = byte[kept], bit[kept]
    times_ns = ends_ns[byte] - (7.5 - bit) * window_ns[byte]
    index_ns = ends_ns[at[opcodes == SET_INDEX]] if SET_INDEX in opcodes else np.zeros(1)
    if index_ns[0] == 0:
        index_ns = np.union1d(index_ns, ends_ns[-1:])
    return Recording(times_ns, index_ns, ends_ns[-1], whole_turns=True, circular=True)
