"""IBM tracks as a controller sees them: bytes, and the marks that the Am9582 makes for it."""

from collections.abc import Sequence
from dataclasses import replace

from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxmodels.codes import CELLS_PER_BYTE, CRC16
from fluxmodels.flux import NS_PER_MINUTE
from fluxmodels.images import Geometry
from fluxmodels.tracks import IBM_FM, IBM_MFM, SectorSpec, TrackCells, build_track

ID_MARK, DATA_MARK, DELETED_MARK, INDEX_MARK = 0xFE, 0xFB, 0xF8, 0xFC
ID_BYTES = 4
CRC_BYTES = 2
FM_MODES = {
    INDEX_MARK: Am9582Mode.FM_IXAM,
    ID_MARK: Am9582Mode.FM_IDAM,
    DATA_MARK: Am9582Mode.FM_DAM,
    DELETED_MARK: Am9582Mode.FM_DDAM,
}
# The last pulse leaves the Am9582 over a bit cell late, and must find the gate still open.
_TAIL_BYTES = 1

Parts = list[bytes | Am9582Mode]


class TrackFormat:
    """The sectors of `geometry` in the order of their numbers."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self.fm = geometry.code == "fm"
        self.density = Density.FM if self.fm else Density.MFM
        self.layout = IBM_FM if self.fm else IBM_MFM
        self.gaps = replace(self.layout.gaps, gap3=geometry.gap3_bytes)
        self.byte_ns = 8e6 / geometry.rate_kbps
        self.revolution_ns = NS_PER_MINUTE / geometry.rpm
        blank = [SectorSpec(0, 0, r, bytes(geometry.sector_bytes)) for r in geometry.sector_numbers]
        self._mark_bytes: dict[tuple[str, int], int] = {
            (field.kind, field.sector.r): field.mark // CELLS_PER_BYTE
            for field in build_track(self.layout, blank, gaps=self.gaps).fields
            if field.sector
        }

    def mark_ns(self, kind: str, r: int) -> float:
        """From the index to the `id` or `data` mark of a sector, at the nominal speed."""
        return self._mark_bytes[kind, r] * self.byte_ns

    def track(self, sectors: Sequence[SectorSpec], *, whole_revolution: bool) -> Parts:
        """What formats a track. Unless `whole_revolution`, it ends with the last sector's gap."""
        length_bytes = int(self.revolution_ns / self.byte_ns) if whole_revolution else None
        track = build_track(self.layout, sectors, gaps=self.gaps, length_bytes=length_bytes)
        return self._parts(track, 0, len(track.cells))

    def data_field(self, sector: SectorSpec) -> Parts:
        """What rewrites a sector, from the end of gap 2."""
        track = build_track(self.layout, [sector], gaps=self.gaps)
        field = track.fields[-1]
        return self._parts(track, field.sync, field.end + _TAIL_BYTES * CELLS_PER_BYTE)

    def crc_holds(self, field: bytes) -> bool:
        """`field` runs from the byte that names the mark to the end of the CRC."""
        return CRC16.verify(self.layout.prefix + field)

    def _parts(self, track: TrackCells, start_cell: int, stop_cell: int) -> Parts:
        data = self.layout.code.decode(track.cells[:stop_cell])
        parts: Parts = []
        done = start_cell // CELLS_PER_BYTE
        for field in track.fields:
            if field.mark >= start_cell:
                mark = field.mark // CELLS_PER_BYTE
                mfm_mode = Am9582Mode.MFM_IXAM if field.kind == "index" else Am9582Mode.MFM_AM
                parts += [data[done:mark], FM_MODES[data[mark]] if self.fm else mfm_mode]
                done = mark + max(self.layout.a1_count, 1)
        return [*parts, data[done:]]
