"""ImageDisk (IMD) files: a comment, then a record for each track with its IDs and its data."""

import io
import re
import struct
import time
from collections.abc import Iterator

from fluxmodels.errors import InputError
from fluxmodels.files.capture import read_next
from fluxmodels.images.container_rules import (
    Losses,
    collected,
    data_rate_kbps,
    nearest_setting,
    size_of,
    stated_size,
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

SIGNATURE = re.compile(rb"IMD [ -~]")
END_OF_COMMENT = b"\x1a"
# Modes 0 to 2 are FM at these settings of the controller, and 3 to 5 are MFM.
SETTINGS_KBPS = (500, 300, 250)
# 300 kbit/s is a 250 kbit/s disk in a 360 rpm drive. Modes 6 and 9 are LibDsk's own.
MODES = {0: ("fm", 500), 1: ("fm", 250), 2: ("fm", 250), 6: ("fm", 1000)}
MODES |= {mode + 3: ("mfm", setting_kbps) for mode, (_, setting_kbps) in MODES.items()}
HAS_CYLINDER_MAP, HAS_HEAD_MAP = 0x80, 0x40
SIZE_CODES = {size_of(code): code for code in range(7)}
HAS_SIZE_TABLE = 0xFF
UNAVAILABLE, NORMAL, COMPRESSED, DELETED, DATA_ERROR = 0, 1, 1, 2, 4
CYLINDERS = 256


def is_imd(head: bytes, size: int) -> bool:
    return bool(SIGNATURE.match(head))


def parse_imd(data: bytes) -> list[Sector]:
    return collected(_sectors(data))


def _sectors(data: bytes) -> Iterator[Sector]:
    if END_OF_COMMENT not in data:
        raise InputError("cut or damaged: the IMD comment has no end")
    file = io.BytesIO(data)
    file.seek(data.index(END_OF_COMMENT) + 1)
    # File transfers of the time padded a file to a whole block.
    end = len(data.rstrip(END_OF_COMMENT + b"\0"))
    while file.tell() < end:
        yield from _track_sectors(file)


def _track_sectors(file: io.BytesIO) -> Iterator[Sector]:
    start = file.tell()
    mode, cylinder, flags, count, code = read_next(file, 5, "a track header")
    side = flags & ~(HAS_CYLINDER_MAP | HAS_HEAD_MAP)
    if mode not in MODES or side > 1 or code not in (*SIZE_CODES.values(), HAS_SIZE_TABLE):
        raise InputError(
            f"damaged: the track at byte {start:,} has mode {mode}, side {side}, size code {code}"
        )
    name = f"track {cylinder}.{side}"
    numbers = read_next(file, count, name)
    cs = read_next(file, count, name) if flags & HAS_CYLINDER_MAP else bytes([cylinder]) * count
    hs = read_next(file, count, name) if flags & HAS_HEAD_MAP else bytes([side]) * count
    if code == HAS_SIZE_TABLE:
        sizes = struct.unpack(f"<{count}H", read_next(file, 2 * count, name))
    else:
        sizes = (size_of(code),) * count
    recording = MODES[mode][0], data_rate_kbps(*MODES[mode])
    for c, h, r, size in zip(cs, hs, numbers, sizes, strict=True):
        (kind,) = read_next(file, 1, name)
        if kind > NORMAL + COMPRESSED + DELETED + DATA_ERROR or not size:
            raise InputError(f"damaged: {name} sector {r} has {size} bytes of type {kind}")
        if kind == UNAVAILABLE:
            yield Sector(cylinder, side, c, h, r, size, NO_DATA, None, False, *recording)
            continue
        kind -= NORMAL
        data = read_next(file, 1, name) * size if kind & COMPRESSED else read_next(file, size, name)
        status = BAD_CRC if kind & DATA_ERROR else GOOD
        yield Sector(cylinder, side, c, h, r, size, status, data, bool(kind & DELETED), *recording)


def pack_imd(tracks: list[PlannedTrack]) -> PackedImage:
    """A record has one mode, so a track with both FM and MFM sectors takes two."""
    pieces = [time.strftime("IMD 1.18: %d/%m/%Y %H:%M:%S\r\nfluxbench\r\n\x1a").encode()]
    losses = Losses("IMD")
    for track in losses.storable(tracks, CYLINDERS, SETTINGS_KBPS):
        by_code: dict[bool, list[SectorLike]] = {}
        for sector in track.sectors:
            by_code.setdefault(sector.code == "fm", []).append(sector)
        if len(by_code) > 1:
            losses.warn(
                track, "needs two records for FM and MFM on a track; some programs read one"
            )
        if any(stated_size(sector) != sector.size for sector in track.sectors):
            losses.warn(track, "cannot hold an ID's false size, so the data's size replaces it")
        for is_fm, sectors in by_code.items():
            mode = SETTINGS_KBPS.index(nearest_setting(sectors, SETTINGS_KBPS)) + 3 * (not is_fm)
            pieces += [_track_header(track, sectors, mode, losses), *map(_record, sectors)]
    return losses.packed(pieces)


def _track_header(
    track: PlannedTrack, sectors: list[SectorLike], mode: int, losses: Losses
) -> bytes:
    head, maps = track.side, bytes(sector.r for sector in sectors)
    if any(sector.c != track.cylinder for sector in sectors):
        head |= HAS_CYLINDER_MAP
        maps += bytes(sector.c & 0xFF for sector in sectors)
    if any(sector.h != track.side for sector in sectors):
        head |= HAS_HEAD_MAP
        maps += bytes(sector.h & 0xFF for sector in sectors)
    sizes = [sector.size for sector in sectors]
    code = SIZE_CODES.get(sizes[0], HAS_SIZE_TABLE) if len(set(sizes)) == 1 else HAS_SIZE_TABLE
    if code == HAS_SIZE_TABLE:
        maps += struct.pack(f"<{len(sizes)}H", *sizes)
        losses.warn(
            track,
            "holds mixed sector sizes only in an extension, which Greaseweazle refuses",
            "; D88 and extended DSK need none",
        )
    return bytes([mode, track.cylinder, head, len(sectors), code]) + maps


def _record(sector: SectorLike) -> bytes:
    if not has_data(sector):
        return bytes([UNAVAILABLE])
    kind = NORMAL + DELETED * sector.deleted + DATA_ERROR * (sector.status != GOOD)
    data = fitted_data(sector, sector.size)
    if data.count(data[0]) == len(data):
        return bytes([kind + COMPRESSED, data[0]])
    return bytes([kind]) + data
