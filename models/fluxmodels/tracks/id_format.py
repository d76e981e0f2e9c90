"""Where the cylinder, head, sector number and size code lie in the bytes of an ID field."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fluxmodels.errors import InputError

_SLICE = re.compile(r"(~?)([chrn])(2[0-3]|1?\d)(?::(2[0-3]|1?\d))?")


class SectorId(NamedTuple):
    """Cylinder, head, sector number and size code, as an ID field states them."""

    c: int
    h: int
    r: int
    n: int


class IdFormat:
    """One string a byte, top bit first, such as "1111 ~c10 1 ~c9 c8" or "x n1:0 x h3:0".

    0 and 1 are fixed, x is ignored (and written as 0), `c7:0` is bits 7 to 0 of the cylinder,
    and ~ inverts.
    """

    def __init__(self, byte_patterns: Sequence[str]) -> None:
        self.size = len(byte_patterns)
        self._fixed_mask = self._fixed = self._inverted = 0
        self._places: list[tuple[int, int, int]] = []  # bit of the ID, field, bit of the field
        for index, pattern in enumerate(byte_patterns):
            bits = [bit for token in pattern.split() for bit in _expand(token)]
            if len(bits) != 8:
                raise InputError(f"the ID byte {pattern!r} has {len(bits)} bits, not 8")
            for offset, (symbol, field_bit, inverted) in enumerate(bits):
                place = 8 * (self.size - index) - 1 - offset
                if symbol in "01":
                    self._fixed_mask |= 1 << place
                    self._fixed |= int(symbol) << place
                elif symbol != "x":
                    self._places.append((place, SectorId._fields.index(symbol), field_bit))
                    self._inverted |= inverted << place

    def pack(self, sector_id: SectorId) -> bytes:
        word = sum((sector_id[field] >> bit & 1) << place for place, field, bit in self._places)
        packed = (word ^ self._inverted | self._fixed).to_bytes(self.size, "big")
        if self.unpack(packed) != sector_id:
            raise InputError(f"{sector_id} does not fit this layout's ID field")
        return packed

    def unpack(self, field_bytes: bytes) -> SectorId | None:
        """None if the bytes are too few or a fixed bit is wrong."""
        word = int.from_bytes(field_bytes[: self.size], "big")
        if len(field_bytes) < self.size or word & self._fixed_mask != self._fixed:
            return None
        word ^= self._inverted
        values = [0, 0, 0, 0]
        for place, field, bit in self._places:
            values[field] |= (word >> place & 1) << bit
        return SectorId(*values)


def _expand(token: str) -> list[tuple[str, int, bool]]:
    if set(token) <= set("01x"):
        return [(symbol, 0, False) for symbol in token]
    match = _SLICE.fullmatch(token)
    if not match:
        raise InputError(f"{token!r} in an ID is neither 0, 1 and x nor a slice such as c7:0")
    high, low = int(match[3]), int(match[4] or match[3])
    return [(match[2], bit, bool(match[1])) for bit in range(high, low - 1, -1)]
