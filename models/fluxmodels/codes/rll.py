"""RLL 2,7 with Western Digital's code table: groups of 2 to 4 bits become twice as many cells."""

import re

import numpy as np

from fluxmodels.codes.cells import Cells, bits_of, bytes_of

_CELLS = {
    b"11": b"1000",
    b"10": b"0100",
    b"000": b"100100",
    b"010": b"000100",
    b"011": b"001000",
    b"0010": b"00100100",
    b"0011": b"00001000",
}
_BITS = {cells: bits for bits, cells in _CELLS.items()}
_GROUP = re.compile(b"|".join(_CELLS))
# Two cells that start no word stand for one zero, so damage never changes a field's length.
_WORD = re.compile(b"|".join([*_BITS, b".."]))


def encode(data: bytes) -> Cells:
    """A last group that the data leaves open is closed with zeros and cut at the data's end."""
    groups = _GROUP.findall(_text(bits_of(data)) + b"000")
    return _digits(b"".join(_CELLS[group] for group in groups))[: 16 * len(data)]


def decode(cells: Cells) -> bytes:
    """The last byte is certain only if the six cells after it are given too."""
    words = _WORD.findall(_text(cells) + b"100100")
    bits = _digits(b"".join(_BITS.get(word, b"0") for word in words))
    return bytes_of(bits[: len(cells) // 2])


def _text(digits: Cells) -> bytes:
    return (digits + np.uint8(ord("0"))).tobytes()


def _digits(text: bytes) -> Cells:
    return np.frombuffer(text, np.uint8) - np.uint8(ord("0"))
