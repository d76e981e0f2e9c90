"""Write ImageDisk (IMD) files, which keep each sector's ID, order, mark and verdict."""

import os
import struct
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

from fluxmodels.atomic import open_atomic
from fluxmodels.images.geometry import Geometry
from fluxmodels.images.numbering import commonest
from fluxmodels.images.plan import PlannedTrack, TrackPlace, plan_image
from fluxmodels.images.sector import GOOD, NO_DATA, Place, Sector, SectorLike, fitted_data, has_data
from fluxmodels.images.summary import ImageSummary

# A mode is a setting of the controller, whose rate is twice the data rate in FM.
MODE_RATES_KBPS = (500, 300, 250)
HAS_CYLINDER_MAP, HAS_HEAD_MAP = 0x80, 0x40
SIZE_CODES = {128 << code: code for code in range(7)}
HAS_SIZE_TABLE = 0xFF
UNAVAILABLE, NORMAL, COMPRESSED, DELETED, DATA_ERROR = 0, 1, 1, 2, 4
MAX_SECTORS = 255


def write_imd(
    path: str | os.PathLike[str],
    sectors: Iterable[SectorLike],
    *,
    tracks: Iterable[TrackPlace] = (),
    damaged: Iterable[TrackPlace] = (),
    geometry: Geometry | None = None,
) -> ImageSummary:
    """Write decoded sectors in the order given, then those that are missing as unavailable.

    The settings are those of `write_raw_image`.
    """
    plan = plan_image(sectors, tracks, damaged, geometry)
    missing, bad = [], []
    left_out = [Place(sector.track, sector.side, sector.r) for sector in plan.outside]
    every_sector = [sector for track in plan.tracks for sector in track.sectors]
    disk_mode = _mode(every_sector) if every_sector else 0
    with open_atomic(Path(path)) as file:
        size_bytes = file.write(time.strftime("IMD 1.18: %d/%m/%Y %H:%M:%S\r\n").encode())
        size_bytes += file.write(b"fluxbench\r\n\x1a")
        for track in plan.tracks:
            kept: list[SectorLike] = []
            for sector in [*track.sectors, *_unavailable(track)]:
                place = Place(track.cylinder, track.side, sector.r)
                if len(kept) == MAX_SECTORS or sector.size > 0xFFFF or sector.r > 0xFF:
                    left_out.append(place)
                    continue
                kept.append(sector)
                if not has_data(sector):
                    missing.append(place)
                elif sector.status != GOOD:
                    bad.append(place)
            mode = _mode(track.sectors) if track.sectors else disk_mode
            size_bytes += file.write(_track_header(track, kept, mode))
            size_bytes += file.write(b"".join(map(_record, kept)))
    return ImageSummary(size_bytes, (*missing,), (*bad,), (*left_out,), plan.double_stepped)


def _unavailable(track: PlannedTrack) -> list[Sector]:
    """Stand-ins for the IDs that were never seen, with the cylinder and head of the others."""
    place = (track.cylinder, track.side)
    c, h = commonest([(sector.c, sector.h) for sector in track.sectors] or [place])
    return [
        Sector(*place, c, h, number, size, NO_DATA, None)
        for number, size in track.slots.items()
        if number not in track.best
    ]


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
