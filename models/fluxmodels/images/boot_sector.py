"""What a disk says about its own size, in the first track of six file systems."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from fluxmodels.images.geometry import MOST_FLOPPY_CYLINDERS

# Enough for TR-DOS, whose record is in the ninth sector.
FIRST_BYTES = 9 * 256
# Before DOS 2 a disk had only the first byte of its FAT. It gives sides and sectors.
_FAT_MEDIA = {0xFC: (1, 9), 0xFD: (2, 9), 0xFE: (1, 8), 0xFF: (2, 8)}
# Cylinders and sides.
_TRDOS_TYPES = {0x16: (80, 2), 0x17: (40, 2), 0x18: (80, 1), 0x19: (40, 1)}
_TRDOS_SIGNATURE = 0x10
# By the size in the free-space map, which counts 256 bytes: ADFS's S, M and L.
_ADFS_SIZES = {640: (40, 1), 1280: (80, 1), 2560: (80, 2)}
_OS9_SECTORS = 18

BOOT_SECTOR = "its boot sector"


class DeclaredSize(NamedTuple):
    """`sides` is None where the record speaks for one side only."""

    source: str
    cylinders: int
    sides: int | None
    sectors: int
    sector_bytes: int
    first_sector: int = 1


def declared_sizes(start: bytes) -> Iterator[DeclaredSize]:
    """Each record that the disk's first bytes seem to hold, the most trustworthy first.

    Some signatures are short, so believe a record only if the sectors are as it says.
    """
    start = start[:FIRST_BYTES].ljust(FIRST_BYTES, b"\0")
    # The BIOS parameter block of DOS, which the Atari ST, MSX and PC-98 share.
    size, total, sectors, sides, long_total = struct.unpack_from("<H6xH3xHH4xI", start, 11)
    if size in (128, 256, 512, 1024) and 0 < sectors < 64 and sides in (1, 2):
        cylinders = -(-(total or long_total) // (sectors * sides))
        if 0 < cylinders <= MOST_FLOPPY_CYLINDERS:
            yield DeclaredSize(BOOT_SECTOR, cylinders, sides, sectors, size)
    fat = start[512:1024]
    if fat[0] in _FAT_MEDIA and fat[1:3] == b"\xff\xff" and len(set(fat)) > 1:
        yield DeclaredSize("its FAT", 40, *_FAT_MEDIA[fat[0]], 512)
    trdos = start[8 * 256 :]
    if trdos[0] == 0 and trdos[0xE7] == _TRDOS_SIGNATURE and trdos[0xE3] in _TRDOS_TYPES:
        yield DeclaredSize("its TR-DOS catalogue", *_TRDOS_TYPES[trdos[0xE3]], 16, 256)
    entry_bytes, options, low = start[0x105:0x108]
    total = (options & 0xCF) << 8 | low
    if entry_bytes % 8 == 0 and total in (400, 800):
        yield DeclaredSize("its DFS catalogue", total // 10, None, 10, 256, 0)
    total = int.from_bytes(start[0xFC:0xFF], "little")
    if start[0x201:0x205] == b"Hugo" and total in _ADFS_SIZES:
        yield DeclaredSize("its ADFS map", *_ADFS_SIZES[total], 16, 256, 0)
    # OS-9 states the sectors of a track twice. Bit 0 of its format byte is set for two sides.
    total, sides = int.from_bytes(start[:3], "big"), 1 + (start[0x10] & 1)
    cylinders, rest = divmod(total, _OS9_SECTORS * sides)
    counts = {start[3], int.from_bytes(start[0x11:0x13], "big")}
    if counts == {_OS9_SECTORS} and not rest and 0 < cylinders <= MOST_FLOPPY_CYLINDERS:
        yield DeclaredSize("its OS-9 header", cylinders, sides, _OS9_SECTORS, 256)
