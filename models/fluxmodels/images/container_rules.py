"""What IMD, D88 and DSK share: each holds what a PC-style floppy controller reports, no more."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from fluxmodels.files.limits import require_within
from fluxmodels.images.numbering import commonest
from fluxmodels.images.sector import GOOD, PackedImage, Place, PlannedTrack, Sector, SectorLike

MAX_CONTENT_BYTES = 16 << 20
MAX_SECTORS = 255
MAX_SECTOR_BYTES = 0xFFFF
# At 300 rpm.
TRACK_BYTES_PER_KBPS = 25
_LAST_SIZE_CODE = 7
_RATE_TOLERANCE = 0.25
_RARE_DATA_MARKS = (0xFA, 0xF9)


def size_of(size_code: int) -> int:
    return 128 << size_code


def stated_size(sector: SectorLike) -> int:
    """The size that its ID gives."""
    return getattr(sector, "stated_size", None) or sector.size


def size_code(size: int) -> int:
    """The least N of an ID that has room for `size` bytes."""
    return max((size - 1).bit_length() - 7, 0)


def id_bytes(sector: SectorLike) -> bytes:
    return bytes([sector.c & 0xFF, sector.h & 0xFF, sector.r, size_code(stated_size(sector))])


def data_rate_kbps(code: str, setting_kbps: int) -> float:
    """Controllers are set by the MFM rate, and record FM at half of it."""
    return setting_kbps / (2 if code == "fm" else 1)


def nearest_setting(sectors: Iterable[SectorLike], settings_kbps: Iterable[int]) -> int:
    code, rate_kbps = commonest((sector.code, sector.rate_kbps) for sector in sectors)
    return min(settings_kbps, key=lambda each: abs(data_rate_kbps(code, each) - rate_kbps))


def stored_sector(
    place: tuple[int, int],
    chrn: Sequence[int],
    status: str,
    data: bytes,
    deleted: bool,
    code: str,
    setting_kbps: int,
) -> Sector:
    """From a format that keeps the ID's N apart from the length of the data."""
    c, h, r, n = chrn
    size = len(data) or size_of(min(n, _LAST_SIZE_CODE))
    stated = None if size == size_of(n) else size_of(n)
    rate_kbps = data_rate_kbps(code, setting_kbps)
    return Sector(*place, c, h, r, size, status, data or None, deleted, code, rate_kbps, stated)


def collected(sectors: Iterable[Sector]) -> list[Sector]:
    """A reader's sectors, within the limit, and at a rate that has room for the usual track.

    These formats often leave the rate out, or have no way to state the true one.
    """
    kept, total_bytes = [], 0
    revolutions: dict[tuple[int, int], float] = defaultdict(float)
    for sector in sectors:
        total_bytes += max(sector.size, size_of(0))
        require_within("the disk", total_bytes, MAX_CONTENT_BYTES, "bytes or more")
        kept.append(sector)
        if sector.status == GOOD:
            room_bytes = sector.rate_kbps * TRACK_BYTES_PER_KBPS
            revolutions[sector.track, sector.side] += sector.size / room_bytes
    usual = median(revolutions.values()) if revolutions else 0
    factor = 4 if usual > 2 else 2 if usual > 1 else 1
    return [replace(s, rate_kbps=s.rate_kbps * factor) for s in kept] if factor > 1 else kept


@dataclass
class Losses:
    """Notes what a file in the format `title` cannot hold, as it is packed."""

    title: str
    left_out: list[Place] = field(default_factory=list)
    warnings: dict[str, str] = field(default_factory=dict)

    def warn(self, track: PlannedTrack, lack: str, example: str = "") -> None:
        """Each `lack` is told once, with the first track that shows it."""
        where = f"first on track {track.cylinder}.{track.side}"
        self.warnings.setdefault(lack, f"{self.title} {lack}{example} ({where}).")

    def storable(
        self,
        tracks: Iterable[PlannedTrack],
        cylinders: int,
        settings_kbps: Sequence[int],
        fits: Callable[[list[SectorLike]], bool] = lambda sectors: True,
    ) -> list[PlannedTrack]:
        """The tracks and sectors that have a place. A hard disk's track is moved to one."""
        placed: dict[tuple[int, int], PlannedTrack] = {}
        for track in tracks:
            place = (track.cylinder & 0xFF, track.side & 1)
            kept: list[SectorLike] = []
            for sector in track.sectors:
                has_room = len(kept) < MAX_SECTORS and sector.size <= MAX_SECTOR_BYTES
                has_place = place[0] < cylinders and place not in placed and sector.r <= 0xFF
                if has_place and has_room and fits([*kept, sector]):
                    kept.append(sector)
                    self._check(track, sector, settings_kbps)
                else:
                    self.left_out.append(Place(track.cylinder, track.side, sector.r))
            if kept:
                placed[place] = PlannedTrack(*place, kept)
        return [placed[place] for place in sorted(placed)]

    def packed(self, pieces: Iterable[bytes]) -> PackedImage:
        return PackedImage(b"".join(pieces), (*self.left_out,), (*self.warnings.values(),))

    def _check(self, track: PlannedTrack, sector: SectorLike, settings_kbps: Sequence[int]) -> None:
        if (cylinder := max(track.cylinder, sector.c)) > 0xFF:
            example = f": cylinder {cylinder} is written as {cylinder & 0xFF}"
            self.warn(track, "has one byte for a cylinder", example)
        if track.side > 1:
            example = f": head {track.side} is filed under side {track.side & 1}"
            self.warn(track, "has only two sides", example)
        written_kbps = data_rate_kbps(sector.code, nearest_setting([sector], settings_kbps))
        if abs(sector.rate_kbps / written_kbps - 1) > _RATE_TOLERANCE:
            found = f"{sector.code.upper()} at {sector.rate_kbps:.0f} kbit/s"
            written = f"{'FM' if sector.code == 'fm' else 'MFM'} at {written_kbps:.0f}"
            self.warn(track, "cannot state this rate", f": {found} is written as {written}")
        if getattr(sector, "mark", None) in _RARE_DATA_MARKS:
            self.warn(track, "has only two data marks", ": FA is written as FB, and F9 as F8")
