"""Cyclic checks of any whole number of bytes, most significant bit first."""

import binascii
from dataclasses import dataclass
from functools import cache

from fluxmodels.errors import InputError


@dataclass(frozen=True)
class Crc:
    """`polynomial` leaves out its top term. There is no reflection and no final inversion."""

    width: int
    polynomial: int
    initial: int

    def __post_init__(self) -> None:
        if self.width % 8 or not 8 <= self.width <= 128:
            raise InputError(f"a check is 8 to 128 bits wide, in whole bytes, not {self.width}")
        if not (0 < self.polynomial < 1 << self.width and 0 <= self.initial < 1 << self.width):
            raise InputError(f"a check's polynomial and initial value must fit {self.width} bits")

    @property
    def size(self) -> int:
        """In bytes."""
        return self.width // 8

    def compute(self, data: bytes) -> int:
        if (self.width, self.polynomial) == (16, 0x1021):
            return binascii.crc_hqx(data, self.initial)
        table = _table(self.width, self.polynomial)
        shift, mask = self.width - 8, (1 << self.width) - 1
        value = self.initial
        for byte in data:
            value = (value << 8 & mask) ^ table[value >> shift ^ byte]
        return value

    def append(self, data: bytes) -> bytes:
        """`data` followed by its check."""
        return data + self.compute(data).to_bytes(self.size, "big")

    def verify(self, data_and_check: bytes) -> bool:
        return len(data_and_check) >= self.size and self.compute(data_and_check) == 0


@cache
def _table(width: int, polynomial: int) -> tuple[int, ...]:
    def remainder(byte: int) -> int:
        value = byte << width - 8
        for _ in range(8):
            value <<= 1
            if value >> width:
                value ^= 1 << width | polynomial
        return value

    return tuple(remainder(byte) for byte in range(256))


CRC16 = Crc(16, 0x1021, 0xFFFF)
