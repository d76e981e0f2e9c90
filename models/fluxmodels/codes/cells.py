"""The window array, and conversions that every code shares."""

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[np.uint8]
CELLS_PER_BYTE = 16


def bits_of(data: bytes) -> NDArray[np.uint8]:
    """Most significant bit first, as a disk holds them."""
    return np.unpackbits(np.frombuffer(data, np.uint8))


def bytes_of(bits: NDArray[np.uint8]) -> bytes:
    """Bits left over after the last whole byte are dropped."""
    return np.packbits(bits[: len(bits) // 8 * 8]).tobytes()


def cells_of(*words: int) -> Cells:
    """The windows of 16-window words, such as 0x4489."""
    return bits_of(b"".join(word.to_bytes(2, "big") for word in words))


def find_cells(cells: Cells, pattern: Cells) -> list[int]:
    """Every position at which `pattern` starts."""
    haystack, needle = cells.tobytes(), pattern.tobytes()
    positions = []
    position = haystack.find(needle)
    while position >= 0:
        positions.append(position)
        position = haystack.find(needle, position + 1)
    return positions
