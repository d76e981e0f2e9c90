"""Write ImageDisk (IMD) files, which keep each sector's ID, order, mark and verdict."""

import struct
import time
from collections.abc import Sequence

from fluxmodels.images.numbering import commonest
from fluxmodels.images.sector import (
    GOOD,
    PackedImage,
    Place,
    PlannedTrack,
    SectorLike,
    fitted_data,
    has_data,
)

# A mode is a setting of the controller, whose rate is twice the data rate in FM.
MODE_RATES_KBPS = (500, 300, 250)
HAS_CYLINDER_MAP, HAS_HEAD_MAP = 0x80, 0x40
SIZE_CODES = {128 << code: code for code in range(7)}
HAS_SIZE_TABLE = 0xFF
UNAVAILABLE, NORMAL, COMPRESSED, DELETED, DATA_ERROR = 0, 1, 1, 2, 4
MAX_SECTORS = 255


def pack_imd(tracks: list[PlannedTrack]) -> PackedImage:
    pieces = [time.strftime("IMD 1.18: %d/%m/%Y %H:%M:%S\r\nfluxbench\r\n\x1a").encode()]
    left_out = []
    for track in tracks:
        kept: list[SectorLike] = []
        for sector in track.sectors:
            if len(kept) == MAX_SECTORS or sector.size > 0xFFFF or sector.r > 0xFF:
                left_out.append(Place(track.cylinder, track.side, sector.r))
            else:
                kept.append(sector)
        if kept:
            pieces += [_track_header(track, kept, _mode(kept)), *map(_record, kept)]
    return PackedImage(b"".join(pieces), tuple(left_out))


def _mode(sectors: Sequence[SectorLike]) -> int:
    code, rate_kbps = commonest((sector.code, sector.rate_kbps) for sector in sectors)
    setting_kbps = 2 * rate_kbps if code == "fm" else rate_kbps
    nearest = min(MODE_RATES_KBPS, key=lambda mode_kbps: abs(mode_kbps - setting_kbps))
    return MODE_RATES_KBPS.index(nearest) + (0 if code == "fm" else len(MODE_RATES_KBPS))


def _track_header(track: PlannedTrack, sectors: list[SectorLike], mode: int) -> bytes:
    head, maps = track.side, bytes(sector.r for sector in sectors)
    if any(sector.c != track.cylinder for sector in sectors):
        head |= HAS_CYLINDER_MAP
        maps += bytes(sector.c & 0xFF for sector in sectors)
    if any(sector.h != track.side for sector in sectors):
        head |= HAS_HEAD_MAP
        maps += bytes(sector.h & 0xFF for sector in sectors)
    sizes = [sector.size for sector in sectors]
    size_code = SIZE_CODES.get(sizes[0], HAS_SIZE_TABLE) if len(set(sizes)) == 1 else HAS_SIZE_TABLE
    if size_code == HAS_SIZE_TABLE:
        maps += struct.pack(f"<{len(sizes)}H", *sizes)
    return bytes([mode, track.cylinder, head, len(sectors), size_code]) + maps


def _record(sector: SectorLike) -> bytes:
    if not has_data(sector):
        return bytes([UNAVAILABLE])
    kind = NORMAL + DELETED * sector.deleted + DATA_ERROR * (sector.status != GOOD)
    data = fitted_data(sector, sector.size)
    if data.count(data[0]) == len(data):
        return bytes([kind + COMPRESSED, data[0]])
    return bytes([kind]) + data
