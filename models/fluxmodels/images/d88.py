"""D88 files, as Japanese computers' emulators use: a table of tracks, and a header to each sector.

Several disks may follow one another in a file. Only the first is read.
"""

import io
import struct
from collections.abc import Iterator

from fluxmodels.errors import InputError
from fluxmodels.files.capture import read_at, read_next
from fluxmodels.images.container_rules import (
    MAX_SECTORS,
    Losses,
    collected,
    id_bytes,
    nearest_setting,
    stored_sector,
)
from fluxmodels.images.sector import (
    BAD_CRC,
    GOOD,
    NO_DATA,
    PackedImage,
    PlannedTrack,
    Sector,
    SectorLike,
    fitted_data,
    has_data,
)

# Name, write protection, medium, bytes of the disk with this header.
HEADER = struct.Struct("<17s9x2BI")
# C H R N, sectors on the track, density, deleted, status, bytes of data.
SECTOR_HEADER = struct.Struct("<4sH3B5xH")
TABLE_ENTRIES, OLD_TABLE_ENTRIES = 164, 160
MEDIUM_2D, MEDIUM_2DD, MEDIUM_2HD, MEDIUM_1D, MEDIUM_1DD = MEDIA = range(0, 0x50, 0x10)
LAST_2D_CYLINDER = 41
SETTINGS_KBPS = (250, 500)
SINGLE_DENSITY, DELETED = 0x40, 0x10
# The results that the PC-98's disk BIOS gives.
NORMAL, ID_CRC_ERROR, DATA_CRC_ERROR, NO_ID_MARK, NO_DATA_MARK = 0x00, 0xA0, 0xB0, 0xE0, 0xF0


def is_d88(head: bytes, size: int) -> bool:
    """It has no signature, but its first track follows the table."""
    if len(head) < _table_end(OLD_TABLE_ENTRIES):
        return False
    _, _, medium, disk_bytes = HEADER.unpack_from(head)
    first = min(filter(None, _offsets(head, OLD_TABLE_ENTRIES)), default=0)
    # A disk may have nothing but the last cylinders.
    first = first or min(filter(None, _offsets(head.ljust(1024, b"\0"), TABLE_ENTRIES)), default=0)
    table_ends = map(_table_end, (TABLE_ENTRIES, OLD_TABLE_ENTRIES))
    return medium in MEDIA and first in table_ends and disk_bytes >= first


def parse_d88(data: bytes) -> list[Sector]:
    return collected(_sectors(data))


def other_disks(data: bytes) -> str:
    rest = data[HEADER.unpack_from(data)[-1] :]
    return "it holds several disks, and only the first is read" if is_d88(rest, len(rest)) else ""


def _table_end(entries: int) -> int:
    return HEADER.size + 4 * entries


def _offsets(data: bytes, entries: int) -> tuple[int, ...]:
    table = read_at(io.BytesIO(data), HEADER.size, 4 * entries, "the track table")
    return struct.unpack(f"<{entries}I", table)


def _sectors(data: bytes) -> Iterator[Sector]:
    _, _, medium, disk_bytes = HEADER.unpack_from(data)
    offsets = _offsets(data, OLD_TABLE_ENTRIES)
    if _table_end(OLD_TABLE_ENTRIES) not in offsets:
        offsets = _offsets(data, TABLE_ENTRIES)
    # Some writers point the unused entries at the end of the disk.
    used = {entry: offset for entry, offset in enumerate(offsets) if offset not in (0, disk_bytes)}
    # A one-sided disk may fill the table, or leave out the entries of its other side.
    sides = 1 if medium in (MEDIUM_1D, MEDIUM_1DD) and any(entry % 2 for entry in used) else 2
    file = io.BytesIO(data)
    for entry, offset in used.items():
        file.seek(offset)
        yield from _track_sectors(file, *divmod(entry, sides), SETTINGS_KBPS[medium == MEDIUM_2HD])


def _track_sectors(file: io.BytesIO, cylinder: int, side: int, setting: int) -> Iterator[Sector]:
    name = f"track {cylinder}.{side}"
    start = file.tell()
    count = SECTOR_HEADER.unpack(read_next(file, SECTOR_HEADER.size, name))[1]
    if count > MAX_SECTORS:
        raise InputError(f"damaged: {name} has {count} sectors; the limit is {MAX_SECTORS}")
    file.seek(start)
    for _ in range(count):
        header = read_next(file, SECTOR_HEADER.size, name)
        (c, h, r, n), _, density, deleted, result, length = SECTOR_HEADER.unpack(header)
        data = read_next(file, length, name)
        code = "fm" if density & SINGLE_DENSITY else "mfm"
        status = GOOD if result in (NORMAL, DELETED) else BAD_CRC
        if not data or result in (ID_CRC_ERROR, NO_ID_MARK, NO_DATA_MARK):
            status, data = NO_DATA, b""
        is_deleted = bool(data and (deleted or result == DELETED))
        yield stored_sector((cylinder, side), (c, h, r, n), status, data, is_deleted, code, setting)


def pack_d88(tracks: list[PlannedTrack]) -> PackedImage:
    losses = Losses("D88")
    sectors = [sector for track in tracks for sector in track.sectors]
    setting_kbps = nearest_setting(sectors, SETTINGS_KBPS) if sectors else SETTINGS_KBPS[0]
    tracks = losses.storable(tracks, TABLE_ENTRIES // 2, [setting_kbps])
    medium = MEDIUM_2HD
    if setting_kbps == SETTINGS_KBPS[0]:
        medium = MEDIUM_2DD if tracks and tracks[-1].cylinder > LAST_2D_CYLINDER else MEDIUM_2D
    offsets, pieces, end = [0] * TABLE_ENTRIES, [], _table_end(TABLE_ENTRIES)
    for track in tracks:
        pieces.append(b"".join(_record(sector, len(track.sectors)) for sector in track.sectors))
        offsets[2 * track.cylinder + track.side] = end
        end += len(pieces[-1])
    table = struct.pack(f"<{TABLE_ENTRIES}I", *offsets)
    return losses.packed([HEADER.pack(b"fluxbench", 0, medium, end), table, *pieces])


def _record(sector: SectorLike, count: int) -> bytes:
    data = fitted_data(sector, sector.size) if has_data(sector) else b""
    result = NO_DATA_MARK if not data else NORMAL if sector.status == GOOD else DATA_CRC_ERROR
    flags = SINGLE_DENSITY * (sector.code == "fm"), DELETED * sector.deleted, result
    return SECTOR_HEADER.pack(id_bytes(sector), count, *flags, len(data)) + data
