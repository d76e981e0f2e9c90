"""DSK files, as Amstrad CPC and Spectrum +3 emulators use, with the uPD765's status of each sector.

In the standard form all tracks take the same room, as do the sectors of a track. The extended form
gives the length of each.
"""

import io
import struct
from collections.abc import Callable, Iterator

from fluxmodels.errors import InputError
from fluxmodels.files.capture import read_at, read_next
from fluxmodels.images.container_rules import (
    TRACK_BYTES_PER_KBPS,
    Losses,
    collected,
    data_rate_kbps,
    id_bytes,
    nearest_setting,
    size_code,
    size_of,
    stated_size,
    stored_sector,
)
from fluxmodels.images.numbering import commonest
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

STANDARD = b"MV - CPCEMU Disk-File\r\nDisk-Info\r\n"
EXTENDED = b"EXTENDED CPC DSK File\r\nDisk-Info\r\n"
TRACK_SIGNATURE = b"Track-Info"
# Writers agree on no more of a signature than this.
SIGNATURE_BYTES = 8
# Signature, creator, cylinders, sides, bytes of a standard track.
HEADER = struct.Struct("<34s14s2BH")
# Signature, cylinder, side, rate, code, size code, sectors, gap 3, filler.
TRACK_HEADER = struct.Struct("<12s4x8B")
# C H R N, status registers 1 and 2, bytes of data in the extended form.
SECTOR_INFO = struct.Struct("<4s2BH")
BLOCK_BYTES = 256
TABLE_ENTRIES = BLOCK_BYTES - HEADER.size
MAX_TRACK_BYTES = 255 * BLOCK_BYTES
# A rate or code of 0 is unknown.
SETTINGS_KBPS = {1: 250, 2: 500, 3: 1000}
FM, MFM = 1, 2
# The first two have the same bit in both status registers; in the second they mean the data field.
MISSING_MARK, CRC_ERROR, DELETED = 0x01, 0x20, 0x40
# The standard form keeps only what a double-density track holds of an 8 KiB sector.
STANDARD_8K_BYTES = 0x1800
SPARE_CYLINDERS = 3
FILLER, USUAL_GAP3_BYTES = 0xE5, 0x4E
# What an IBM MFM track spends before its first sector, and on each sector beside data and gap 3.
LEAD_BYTES, SECTOR_OVERHEAD_BYTES = 146, 62


def is_standard_dsk(head: bytes, size: int) -> bool:
    return head.startswith(STANDARD[:SIGNATURE_BYTES])


def is_extended_dsk(head: bytes, size: int) -> bool:
    return head.startswith(EXTENDED[: 2 * SIGNATURE_BYTES])


def parse_dsk(data: bytes) -> list[Sector]:
    return collected(_sectors(data))


def _sectors(data: bytes) -> Iterator[Sector]:
    file, extended = io.BytesIO(data), is_extended_dsk(data, len(data))
    header = read_next(file, BLOCK_BYTES, "the DSK header")
    _, _, cylinders, sides, track_bytes = HEADER.unpack_from(header)
    if sides not in (1, 2) or (extended and cylinders * sides > TABLE_ENTRIES):
        raise InputError(f"damaged: the DSK header gives {cylinders} cylinders and {sides} sides")
    offset = BLOCK_BYTES
    for entry in range(cylinders * sides):
        cylinder, side = divmod(entry, sides)
        # Many files count spare cylinders that they do not hold.
        if offset == len(data) and not side and cylinder >= max(cylinders - SPARE_CYLINDERS, 40):
            return
        length = header[HEADER.size + entry] * BLOCK_BYTES if extended else track_bytes
        track = read_at(file, offset, length, f"track {cylinder}.{side}")
        if any(track[:BLOCK_BYTES]):
            yield from _track_sectors(track, (cylinder, side), extended)
        offset += length


def _track_sectors(track: bytes, place: tuple[int, int], extended: bool) -> Iterator[Sector]:
    name = "track {}.{}".format(*place)
    if not track.startswith(TRACK_SIGNATURE) or len(track) < BLOCK_BYTES:
        raise InputError(f"damaged: {name} has no header")
    _, _, _, rate, mode, track_n, count, _, _ = TRACK_HEADER.unpack_from(track)
    offset = _header_bytes(count)
    if offset > len(track):
        raise InputError(f"damaged: {name} has no room for {count} sectors")
    infos = track[TRACK_HEADER.size :][: count * SECTOR_INFO.size]
    recording = "fm" if mode == FM else "mfm", SETTINGS_KBPS.get(rate, SETTINGS_KBPS[1])
    for chrn, status1, status2, length in SECTOR_INFO.iter_unpack(infos):
        length = length if extended else _standard_bytes(track_n)
        data, offset = track[offset : offset + length], offset + length
        if len(data) < length:
            raise InputError(f"damaged: sector {chrn[2]} runs past the end of {name}")
        status = BAD_CRC if (status1 | status2) & CRC_ERROR else GOOD
        if not data or (status1 | status2) & MISSING_MARK or status1 & ~status2 & CRC_ERROR:
            status, data = NO_DATA, b""
        data = _sector_data(data, size_of(chrn[3]), extended and status == GOOD)
        deleted = bool(data and status2 & DELETED)
        yield stored_sector(place, chrn, status, data, deleted, *recording)


def _sector_data(stored: bytes, stated_bytes: int, may_be_longer: bool) -> bytes:
    """Beyond the ID's size lie gap, padding or more reads of weak bits, unless that is false."""
    is_a_size = len(stored) == size_of(size_code(len(stored)))
    return stored if may_be_longer and is_a_size else stored[:stated_bytes]


def pack_extended_dsk(tracks: list[PlannedTrack]) -> PackedImage:
    return _pack(tracks, Losses("Extended DSK"), EXTENDED, lambda s: [_data(each) for each in s])


def pack_standard_dsk(tracks: list[PlannedTrack]) -> PackedImage:
    return _pack(tracks, Losses("Standard DSK"), STANDARD, _standard_data)


def _pack(
    tracks: list[PlannedTrack],
    losses: Losses,
    signature: bytes,
    stored: Callable[[list[SectorLike]], list[bytes]],
) -> PackedImage:
    def fits(sectors: list[SectorLike]) -> bool:
        return _header_bytes(len(sectors)) + sum(map(len, stored(sectors))) <= MAX_TRACK_BYTES

    extended = signature == EXTENDED
    sides = 1 + any(track.side % 2 for track in tracks if track.sectors)
    tracks = losses.storable(tracks, TABLE_ENTRIES // sides, [*SETTINGS_KBPS.values()], fits)
    blocks = {}
    for track in tracks:
        if len({sector.code == "fm" for sector in track.sectors}) > 1:
            losses.warn(track, "has one code for a track, so FM and MFM are not told apart")
        for sector, data in zip(track.sectors, stored(track.sectors), strict=True):
            kept = _sector_data(data, stated_size(sector), extended and sector.status == GOOD)
            if has_data(sector) and len(kept) != sector.size:
                example = f": {sector.size} bytes will read as {len(kept)}"
                losses.warn(track, "cannot give the length of every sector", example)
        blocks[track.cylinder, track.side] = _track_block(track, stored(track.sectors), extended)
    cylinders = tracks[-1].cylinder + 1 if tracks else 0
    places = [(cylinder, side) for cylinder in range(cylinders) for side in range(sides)]
    if extended:
        pieces, track_bytes = [blocks.get(place, b"") for place in places], 0
    else:
        track_bytes = max(map(len, blocks.values()), default=0)
        blank = {place: _track_header(place, 0, 0, 0, 0, 0) for place in places}
        pieces = [block.ljust(track_bytes, b"\0") for block in (blank | blocks).values()]
    header = HEADER.pack(signature, b"fluxbench", cylinders, sides, track_bytes)
    table = bytes(len(piece) // BLOCK_BYTES for piece in pieces if extended)
    return losses.packed([_whole_blocks(header + table), *pieces])


def _track_block(track: PlannedTrack, stored: list[bytes], extended: bool) -> bytes:
    sectors = track.sectors
    code = commonest(sector.code for sector in sectors)
    setting_kbps = nearest_setting(sectors, SETTINGS_KBPS.values())
    rate = next(key for key, kbps in SETTINGS_KBPS.items() if kbps == setting_kbps)
    room = data_rate_kbps(code, setting_kbps) * TRACK_BYTES_PER_KBPS - LEAD_BYTES
    room -= sum(sector.size + SECTOR_OVERHEAD_BYTES for sector in sectors)
    gap3 = max(min(int(room // len(sectors)), USUAL_GAP3_BYTES), 1)
    n = size_code(max(sector.size for sector in sectors))
    place = track.cylinder, track.side
    header = _track_header(place, rate, FM if code == "fm" else MFM, n, len(sectors), gap3)
    for sector, data in zip(sectors, stored, strict=True):
        fault = MISSING_MARK if not has_data(sector) else CRC_ERROR * (sector.status != GOOD)
        status2 = fault | DELETED * sector.deleted
        header += SECTOR_INFO.pack(id_bytes(sector), fault, status2, len(data) * extended)
    return _whole_blocks(_whole_blocks(header) + b"".join(stored))


def _track_header(place: tuple[int, int], *fields: int) -> bytes:
    return TRACK_HEADER.pack(TRACK_SIGNATURE + b"\r\n", *place, *fields, FILLER)


def _data(sector: SectorLike) -> bytes:
    return fitted_data(sector, sector.size) if has_data(sector) else b""


def _standard_data(sectors: list[SectorLike]) -> list[bytes]:
    length = _standard_bytes(size_code(max(sector.size for sector in sectors)))
    return [fitted_data(sector, length) for sector in sectors]


def _standard_bytes(track_size_code: int) -> int:
    return STANDARD_8K_BYTES if track_size_code == size_code(8192) else size_of(track_size_code)


def _header_bytes(sector_count: int) -> int:
    """A list of more than 29 sectors runs on into further blocks."""
    return len(_whole_blocks(bytes(TRACK_HEADER.size + sector_count * SECTOR_INFO.size)))


def _whole_blocks(data: bytes) -> bytes:
    return data + bytes(-len(data) % BLOCK_BYTES)
