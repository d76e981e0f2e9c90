"""FM, MFM and RLL 2,7: bytes to windows and back. RLL has Western Digital's table here."""

from enum import Enum

import numpy as np

from fluxmodels.codes.cells import Cells, bits_of, bytes_of
from fluxmodels.codes.rll import RLL_TABLES

_GAPS = {"fm": range(1, 3), "mfm": range(2, 5), "rll": range(3, 9)}


class Code(Enum):
    FM = "fm"
    MFM = "mfm"
    RLL = "rll"

    def __str__(self) -> str:
        return self.value

    @property
    def gaps(self) -> range:
        """The distances between pulses, in windows, that the code allows."""
        return _GAPS[self.value]

    def encode(self, data: bytes, *, previous_bit: int = 0) -> Cells:
        """16 windows a byte. MFM's first clock depends on `previous_bit`, the bit before `data`."""
        if self is Code.RLL:
            return RLL_TABLES["wd"].encode(data)
        bits = bits_of(data)
        cells = np.ones(2 * len(bits), np.uint8)
        cells[1::2] = bits
        if self is Code.MFM:
            before = np.concatenate(([previous_bit], bits))[:-1]
            cells[0::2] = (before | bits) == 0
        return cells

    def decode(self, cells: Cells) -> bytes:
        """The whole bytes of `cells`, which must start on a byte boundary."""
        return RLL_TABLES["wd"].decode(cells) if self is Code.RLL else bytes_of(cells[1::2])

    def count_violations(self, cells: Cells) -> int:
        """How often `cells`, which start on a bit boundary, break the code's rule."""
        if self is Code.RLL:
            gaps = np.diff(np.flatnonzero(cells))
            return int(np.count_nonzero((gaps < self.gaps[0]) | (gaps > self.gaps[-1])))
        bits = cells[1::2]
        clocks = cells[0::2][: len(bits)]
        if self is Code.FM:
            return int(np.count_nonzero(clocks == 0))
        return int(np.count_nonzero(clocks[1:] == (bits[:-1] | bits[1:])))
