"""RLL 2,7: a code table turns groups of 2 to 4 bits into twice as many windows."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations, product

import numpy as np

from fluxmodels.codes.cells import Cells, bits_of, bytes_of
from fluxmodels.errors import InputError

_LONGEST_GROUP = 4


@dataclass(frozen=True)
class RllTable:
    """`words` pairs each group of bits with its windows, both as strings of 0 and 1."""

    words: tuple[tuple[str, str], ...]

    def __post_init__(self) -> None:
        for bits, cells in self.words:
            if not re.fullmatch("[01]{1,4}", bits) or not re.fullmatch("[01]+", cells):
                raise InputError(f"{bits} = {cells!r} is not 1 to 4 bits and their cells")
            if len(cells) != 2 * len(bits):
                raise InputError(f"the bits {bits} need {2 * len(bits)} cells, not {len(cells)}")
        if sum(0.5 ** len(bits) for bits, _ in self.words) < 1:
            raise InputError("the code table lacks a group of bits")
        for one, other in permutations(self.words, 2):
            if one[0].startswith(other[0]) or one[1].startswith(other[1]):
                raise InputError(f"the code table's words for {one[0]} and {other[0]} start alike")
        for (_, first), (_, second) in product(self.words, repeat=2):
            if "1" not in first or re.search("10?1|0{8}", first + second):
                raise InputError(f"the cells {first} {second} break the rule of RLL 2,7")

    @cached_property
    def _cells(self) -> dict[bytes, bytes]:
        return {bits.encode(): cells.encode() for bits, cells in self.words}

    @cached_property
    def _bits(self) -> dict[bytes, bytes]:
        return {cells: bits for bits, cells in self._cells.items()}

    def encode(self, data: bytes) -> Cells:
        """A last group that the data leaves open is closed with zeros and cut at the data's end."""
        groups = re.findall(b"|".join(self._cells), _text(bits_of(data)) + b"0" * _LONGEST_GROUP)
        return _digits(b"".join(map(self._cells.__getitem__, groups)))[: 16 * len(data)]

    def decode(self, cells: Cells) -> bytes:
        """The last byte is certain only if the six windows after it are given too."""
        # Two windows that start no word give one zero, so damage never changes a field's length.
        bits_for = self._bits.get
        words = re.findall(b"|".join([*self._bits, b".."]), _text(cells) + b"100100")
        bits = _digits(b"".join(bits_for(word, b"0") for word in words))
        return bytes_of(bits[: len(cells) // 2])


def cells_in(text: str) -> Cells:
    return _digits(text.encode())


def _text(digits: Cells) -> bytes:
    return (digits + np.uint8(ord("0"))).tobytes()


def _digits(text: bytes) -> Cells:
    return np.frombuffer(text, np.uint8) - np.uint8(ord("0"))


_SHARED = {"11": "1000", "10": "0100", "011": "001000", "0010": "00100100", "0011": "00001000"}
# Western Digital exchanged two words of IBM's table, which Adaptec, OMTI and Seagate use.
RLL_TABLES = {
    "ibm": RllTable((*_SHARED.items(), ("000", "000100"), ("010", "100100"))),
    "wd": RllTable((*_SHARED.items(), ("000", "100100"), ("010", "000100"))),
}
