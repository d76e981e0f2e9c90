"""AmigaDOS sectors: two A1 marks, a header, and then the data, with no gap or mark between them.

Each value is stored as its odd bits and then its even bits, and is checked by an XOR of its words.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fluxmodels.codes import CELLS_PER_BYTE, Cells, Code
from fluxmodels.codes.cells import bits_of, bytes_of
from fluxmodels.errors import InputError
from fluxmodels.tracks.id_format import IdFormat, SectorId
from fluxmodels.tracks.layout import Gaps, Layout

_FORMAT_BYTE = 0xFF
_MARKS = b"\xa1\xa1"
_INFO_BYTES, _LABEL_BYTES, _SUM_BYTES, _DATA_BYTES = 4, 16, 4, 512
_HEADER_BYTES = _INFO_BYTES + _LABEL_BYTES + _SUM_BYTES
# Where each run of odd or even bits starts, in bytes after the marks.
_HALVES = (
    np.cumsum(np.repeat([_INFO_BYTES, _LABEL_BYTES, _SUM_BYTES, _SUM_BYTES, _DATA_BYTES], 2)) // 2
)


def _split(data: bytes) -> bytes:
    return bytes_of(bits_of(data).reshape(-1, 2).T.ravel())


def _join(halves: bytes) -> bytes:
    return bytes_of(bits_of(halves).reshape(2, -1).T.ravel())


def _checksum(stored: bytes) -> bytes:
    """As it is stored. Its odd bits are always zero, so it has 16 bits in effect."""
    return int(np.bitwise_xor.reduce(np.frombuffer(stored, ">u2"))).to_bytes(_SUM_BYTES, "big")


class _AmigaId(IdFormat):
    """A format byte, the track (two to a cylinder), the sector, and the sectors before the gap."""

    def __init__(self) -> None:
        self.size = _INFO_BYTES + _LABEL_BYTES

    def pack(self, sector_id: SectorId, sectors_to_gap: int = 1) -> bytes:
        c, h, r, n = sector_id
        if not (0 <= c < 128 and h in (0, 1) and 0 <= r < 256 and n == 0 and sectors_to_gap < 256):
            raise InputError(f"{sector_id} does not fit an AmigaDOS header")
        return _split(bytes([_FORMAT_BYTE, 2 * c + h, r, sectors_to_gap])) + bytes(_LABEL_BYTES)

    def unpack(self, field_bytes: bytes) -> SectorId | None:
        if len(field_bytes) < self.size:
            return None
        format_byte, track, r, _ = _join(field_bytes[:_INFO_BYTES])
        return SectorId(*divmod(track, 2), r, 0) if format_byte == _FORMAT_BYTE else None


@dataclass(frozen=True)
class _HeaderSum:
    width: int = 16
    size: int = _SUM_BYTES

    def append(self, data: bytes) -> bytes:
        return data + _checksum(data[len(_MARKS) :])

    def verify(self, data_and_check: bytes) -> bool:
        return self.append(data_and_check[: -self.size]) == data_and_check


@dataclass(frozen=True)
class _DataSum:
    """It lies between the header and the data, and so adds nothing at the end."""

    width: int = 16
    size: int = 0

    def append(self, data: bytes) -> bytes:
        start = len(_MARKS) + _HEADER_BYTES
        stored = data[start + _SUM_BYTES :]
        return data[:start] + _checksum(stored) + stored

    def verify(self, data_and_check: bytes) -> bool:
        whole = len(data_and_check) == len(_MARKS) + _HEADER_BYTES + _SUM_BYTES + _DATA_BYTES
        return whole and self.append(data_and_check) == data_and_check


@dataclass(frozen=True, kw_only=True)
class AmigaLayout(Layout):
    """A reader takes the whole sector, from its marks on, as the data field."""

    has_data_mark: ClassVar[bool] = False

    def __post_init__(self) -> None:
        """The limits on what a layout file may say do not apply."""

    @property
    def data_start(self) -> int:
        return _HEADER_BYTES + _SUM_BYTES

    def opens_data(self, content: bytes) -> bool:
        return self.id.unpack(content) is not None

    def mark_and_data(self, content: bytes, size: int) -> tuple[int | None, bytes]:
        return None, _join(content[self.data_start :][:size])

    def count_violations(self, cells: Cells) -> int:
        """Some programs encode each half by itself, and get the clock between two halves wrong."""
        bits = cells[1::2]
        wrong = np.flatnonzero(cells[2::2][: len(bits) - 1] == (bits[:-1] | bits[1:])) + 1
        return len(set(wrong.tolist()) - set((_HALVES * CELLS_PER_BYTE // 2).tolist()))

    def sectors_to_gap(self, content: bytes) -> int:
        return _join(content[:_INFO_BYTES])[3]

    def fields(self, sector_id: SectorId, data: bytes, sectors_to_gap: int) -> tuple[bytes, bytes]:
        """The marks with the header, and the checksum with the data."""
        header = self.id_check.append(_MARKS + _AmigaId().pack(sector_id, sectors_to_gap))
        return header, _checksum(stored := _split(data)) + stored


AMIGA = AmigaLayout(
    name="amiga",
    code=Code.MFM,
    a1_count=len(_MARKS),
    id=_AmigaId(),
    id_check=_HeaderSum(),
    sizes=(_DATA_BYTES,),
    data_marks=(),
    data_checks=(_DataSum(),),
    gaps=Gaps(fill=0, sync=2, gap1=126, gap2=0, gap3=0),
)
