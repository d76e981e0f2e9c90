"""Read HxC HFE images: version 1, plain cells, and version 3, cells with opcodes among them.

A track is one closed turn of cells, first cell in the lowest bit. The two sides alternate in
halves of 512-byte blocks. Each transition is placed in the middle of its cell.
"""

import struct
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fluxmodels.errors import InputError
from fluxmodels.files.capture import Capture, Recording, Track, read_at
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
class _Layout:
    has_opcodes: bool
    rate_kbps: int
    rpm: int
    table_offset: int

    def cell_ns(self, cell_count: int) -> float:
        """Two cells make a bit. With no rate in the header, the cells fill one turn."""
        if self.rate_kbps in UNSET:
            return NS_PER_MINUTE / (300 if self.rpm in UNSET else self.rpm) / cell_count
        return 1e6 / (2 * self.rate_kbps)


def open_hfe(path: Path) -> Capture:
    with path.open("rb") as file:
        header = HEADER.unpack(read_at(file, 0, HEADER.size, "the HFE header"))
    signature, _, cylinders, sides, _, rate_kbps, rpm, _, _, table_block = header
    if sides not in (1, 2):
        raise InputError(f"the HFE header gives {sides} sides, not 1 or 2")
    if table_block == 0:
        raise InputError("damaged: the track table overlaps the HFE header")
    layout = _Layout(signature == SIGNATURE_V3, rate_kbps, rpm, table_block * BLOCK_BYTES)
    tracks = tuple(
        Track(path, cylinder, side, partial(_read_track, path, layout, cylinder, side))
        for cylinder in range(cylinders)
        for side in range(sides)
    )
    return Capture(path, "hfe", tracks)


def _read_track(path: Path, layout: _Layout, cylinder: int, side: int) -> Recording:
    with path.open("rb") as file:
        position = layout.table_offset + ENTRY.size * cylinder
        block, length = ENTRY.unpack(read_at(file, position, ENTRY.size, "its table entry"))
        if length < 2:
            return Recording(np.empty(0))
        if block * BLOCK_BYTES in (0, layout.table_offset):
            raise InputError("damaged: its cells overlap the header or the track table")
        blocks, within = np.divmod(np.arange(length // 2), SIDE_BYTES)
        places = blocks * BLOCK_BYTES + side * SIDE_BYTES + within
        data = read_at(file, block * BLOCK_BYTES, int(places[-1]) + 1, "its cells")
    cells = np.unpackbits(np.frombuffer(data, dtype=np.uint8)[places], bitorder="little")
    cell_ns = layout.cell_ns(len(cells))
    if layout.has_opcodes:
        return _run_opcodes(np.packbits(cells), cell_ns)
    times_ns = (np.flatnonzero(cells.view(bool)) + 0.5) * cell_ns
    return Recording(times_ns, np.array([0, len(cells) * cell_ns]), whole_turns=True, circular=True)


def _run_opcodes(stream: Bytes, header_cell_ns: float) -> Recording:
    """`stream` has each byte's first cell in its highest bit, as the opcodes are defined."""
    size = len(stream)
    stream = np.append(stream, np.zeros(2, dtype=np.uint8))
    at = np.flatnonzero(stream >= NOP)
    at = at[true_opcodes(at, 1 + (stream[at] == SET_RATE) + 2 * (stream[at] == SKIP_BITS))]
    opcodes = stream[at]
    if (opcodes > RANDOM).any():
        raise InputError(f"damaged: {opcodes.max():#04x} is not an HFE opcode")
    rates, skips = at[opcodes == SET_RATE], at[opcodes == SKIP_BITS]

    cell_counts = np.full(len(stream), 8)
    cell_counts[np.concatenate([at[opcodes != RANDOM], rates + 1, skips + 1])] = 0
    cell_counts[skips + 2] = 8 - (stream[skips + 1] & 7)
    cell_counts[size:] = 0

    # The track is a circle, so its last rate also holds from its start up to its first.
    rates = rates[stream[rates + 1] > 0]
    cell_ns = np.full(len(stream), header_cell_ns)
    if len(rates):
        in_force = np.searchsorted(rates, np.arange(len(stream))) - 1
        cell_ns = stream[rates + 1][in_force] * RATE_TICK_NS
    ends_ns = np.cumsum(cell_counts * cell_ns)

    # Weak cells read as no flux, so that every run gives the same result.
    stream[stream == RANDOM] = 0
    byte, bit = np.divmod(np.flatnonzero(np.unpackbits(stream)), 8)
    kept = bit >= 8 - cell_counts[byte]
    byte, bit = byte[kept], bit[kept]
    times_ns = ends_ns[byte] - (7.5 - bit) * cell_ns[byte]
    index_ns = ends_ns[at[opcodes == SET_INDEX]] if SET_INDEX in opcodes else np.zeros(1)
    if index_ns[0] == 0:
        index_ns = np.union1d(index_ns, ends_ns[-1:])
    return Recording(times_ns, index_ns, ends_ns[-1], whole_turns=True, circular=True)
