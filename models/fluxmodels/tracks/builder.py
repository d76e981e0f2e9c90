"""Formats a track: sectors in, cells out."""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

import numpy as np

from fluxmodels.codes import CELLS_PER_BYTE, Cells, Code, cells_of, marks
from fluxmodels.errors import InputError
from fluxmodels.tracks.id_format import SectorId
from fluxmodels.tracks.layout import Gaps, Layout

FieldKind = Literal["index", "id", "data"]
_INDEX_BYTE = 0xFC
_SHORTEST_GAP_BYTES = 1


@dataclass(frozen=True)
class SectorSpec:
    """What to write. `mark` overrides the layout's data mark, and `bad_crc` spoils the check.

    `n` overrides the size code in the ID. With `no_data`, gap takes the place of the data field.
    """

    c: int
    h: int
    r: int
    data: bytes
    _: KW_ONLY
    deleted: bool = False
    mark: int | None = None
    bad_crc: bool = False
    n: int | None = None
    no_data: bool = False


@dataclass(frozen=True)
class FieldSpan:
    """Where a field lies, in cells: its sync zeros, its first mark, and the end of its check."""

    kind: FieldKind
    sector: SectorSpec | None
    sync: int
    mark: int
    end: int


@dataclass(frozen=True, eq=False)
class TrackCells:
    cells: Cells
    fields: tuple[FieldSpan, ...]


def build_track(
    layout: Layout,
    sectors: Iterable[SectorSpec],
    *,
    gaps: Gaps | None = None,
    length_bytes: int | None = None,
) -> TrackCells:
    """Lay out `sectors` in the order given, from the index, and fill up to `length_bytes`."""
    gaps = gaps or layout.gaps
    fill = bytes([gaps.fill])
    writer = _Writer(layout, gaps)
    if layout.index_mark:
        writer.write(fill * gaps.gap4a)
        writer.write_field("index", None, b"\xc2" * layout.a1_count + bytes([_INDEX_BYTE]))
    writer.write(fill * gaps.gap1)
    for sector in sectors:
        writer.write_field("id", sector, _id_field(layout, sector))
        writer.write(fill * gaps.gap2)
        field = _data_field(layout, sector)
        if sector.no_data:
            writer.write(fill * (gaps.sync + len(field) + gaps.pad))
        else:
            writer.write_field("data", sector, field)
        writer.write(fill * gaps.gap3)
    if length_bytes is not None:
        if len(writer.data) > length_bytes:
            raise InputError(f"the sectors need {len(writer.data)} bytes of {length_bytes}")
        writer.write(fill * (length_bytes - len(writer.data)))
    return TrackCells(writer.cells(), tuple(writer.fields))


def fitted_gaps(
    layout: Layout, sizes: Iterable[int], length_bytes: int, gaps: Gaps | None = None
) -> Gaps:
    """Shortens gap 3, and then the gaps after the index, as far as sectors of `sizes` need."""
    gaps = gaps or layout.gaps
    sectors = [SectorSpec(0, 0, 0, bytes(size), n=0) for size in sizes]
    excess = len(build_track(layout, sectors, gaps=gaps).cells) // CELLS_PER_BYTE - length_bytes
    for name, count in (("gap3", len(sectors)), ("gap4a", layout.index_mark), ("gap1", 1)):
        if excess > 0 and count:
            length = getattr(gaps, name)
            cut = min(math.ceil(excess / count), max(length - _SHORTEST_GAP_BYTES, 0))
            gaps, excess = replace(gaps, **{name: length - cut}), excess - cut * count
    return gaps


def _id_field(layout: Layout, sector: SectorSpec) -> bytes:
    if sector.n is None and len(sector.data) not in layout.sizes:
        raise InputError(f"the layout {layout.name} has no sectors of {len(sector.data)} bytes")
    n = layout.sizes.index(len(sector.data)) if sector.n is None else sector.n
    sector_id = SectorId(sector.c, sector.h, sector.r, n)
    return layout.id_check.append(layout.prefix + layout.id.pack(sector_id))


def _data_field(layout: Layout, sector: SectorSpec) -> bytes:
    if sector.deleted and not layout.deleted_marks:
        raise InputError(f"the layout {layout.name} has no deleted data mark")
    mark = sector.mark
    if mark is None:
        mark = (layout.deleted_marks if sector.deleted else layout.data_marks)[0]
    field = layout.data_checks[0].append(layout.prefix + bytes([mark]) + sector.data)
    return field[:-1] + bytes([field[-1] ^ sector.bad_crc])


class _Writer:
    """Collects plain bytes, and notes which of them become marks."""

    def __init__(self, layout: Layout, gaps: Gaps) -> None:
        self.data = bytearray()
        self.fields: list[FieldSpan] = []
        self._layout = layout
        self._gaps = gaps
        self._mark_words: dict[int, int] = {}

    def write(self, data: bytes) -> None:
        self.data += data

    def write_field(self, kind: FieldKind, sector: SectorSpec | None, field: bytes) -> None:
        sync = len(self.data)
        mark = sync + self._gaps.sync
        for offset in range(max(self._layout.a1_count, 1)):
            self._mark_words[mark + offset] = self._mark_word(kind, field[0])
        self.write(bytes(self._gaps.sync) + field + bytes(self._gaps.pad))
        places = (CELLS_PER_BYTE * place for place in (sync, mark, mark + len(field)))
        self.fields.append(FieldSpan(kind, sector, *places))

    def _mark_word(self, kind: FieldKind, first_byte: int) -> int:
        if self._layout.code is Code.RLL:
            return marks.RLL_A1
        if self._layout.code is Code.MFM:
            return marks.MFM_C2 if kind == "index" else marks.MFM_A1
        return marks.FM_INDEX if kind == "index" else marks.mark_word(first_byte, marks.FM_CLOCK)

    def cells(self) -> Cells:
        code = self._layout.code
        pieces = []
        start = 0
        for stop in [*self._mark_words, len(self.data)]:
            previous_bit = self.data[start - 1] & 1 if start else 0
            plain = code.encode(bytes(self.data[start:stop]), previous_bit=previous_bit)
            pieces.append(plain)
            if stop in self._mark_words:
                if code is Code.RLL:
                    # The mark opens with a pulse, which no other may come within three windows of.
                    plain[-2:] = 0
                pieces.append(cells_of(self._mark_words[stop]))
            start = stop + 1
        return np.concatenate(pieces)
