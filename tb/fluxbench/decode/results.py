"""What a decode gives back."""

from dataclasses import dataclass
from functools import cached_property

from fluxbench.decode.content import FluxContent
from fluxbench.decode.profile import Profile
from fluxmodels.images import ImageSummary, Sector, summarize
from fluxmodels.images.sector import GOOD


@dataclass(frozen=True, kw_only=True)
class DecodedSector(Sector):
    """`setting` names the read that gave `data`, and `mark` is its data mark.

    `other_copies` passed their check too, yet differ. With "bad-crc", `data` is the read with the
    fewest marginal pulses. `stated_size` is set if the ID gives another size than the true one.
    """

    layout: str
    setting: str | None = None
    mark: int | None = None
    other_copies: tuple[bytes, ...] = ()
    stated_size: int | None = None


@dataclass(frozen=True, kw_only=True)
class TrackResult:
    """Sectors are in the order in which they pass the head. `error` says why it did not load.

    With `orphan_data`, the track holds a good data field whose ID could not be read. `content` says
    what lies on a track with no sectors, or what else than its sectors holds data. With `backward`,
    the flux had to be reversed, as on the back of a flippy disk.
    """

    track: int
    side: int
    sectors: tuple[DecodedSector, ...] = ()
    error: str | None = None
    orphan_data: bool = False
    content: FluxContent | None = None
    backward: bool = False
    profile: Profile | None = None

    @property
    def name(self) -> str:
        return f"{self.track}.{self.side}"

    @property
    def layout(self) -> str | None:
        return self.sectors[0].layout if self.sectors else None

    @property
    def code(self) -> str | None:
        return self.sectors[0].code if self.sectors else None

    @property
    def rate_kbps(self) -> float | None:
        return self.sectors[0].rate_kbps if self.sectors else None


@dataclass(frozen=True, kw_only=True)
class DiskResult:
    """`simulator` is the one that ran."""

    tracks: tuple[TrackResult, ...]
    simulator: str

    @property
    def sectors(self) -> list[DecodedSector]:
        return [sector for track in self.tracks for sector in track.sectors]

    @property
    def places(self) -> list[tuple[int, int]]:
        return [(track.track, track.side) for track in self.tracks]

    @property
    def damaged_places(self) -> list[tuple[int, int]]:
        return [(track.track, track.side) for track in self.tracks if track.error]

    @cached_property
    def summary(self) -> ImageSummary:
        """As for a raw image: `missing` has the numbers that similar tracks lead one to expect."""
        return summarize(self.sectors, tracks=self.places, damaged=self.damaged_places)

    @cached_property
    def unseen(self) -> dict[tuple[int, int], list[int]]:
        """By track and side, the sector numbers that are expected but have no ID."""
        seen = {(sector.track, sector.side, sector.r) for sector in self.sectors}
        unseen: dict[tuple[int, int], list[int]] = {}
        for cylinder, side, r in self.summary.missing:
            if (cylinder * self._step, side, r) not in seen:
                unseen.setdefault((cylinder * self._step, side), []).append(r)
        return unseen

    @property
    def _step(self) -> int:
        return 2 if self.summary.double_stepped else 1

    @property
    def complete(self) -> bool:
        """There are sectors, all are good, no copies differ, and none seems to be missing."""
        # Between the cylinders of a 40-track disk lies crosstalk, which its image does not need.
        tracks = [track for track in self.tracks if track.track % self._step == 0]
        sectors = [sector for track in tracks for sector in track.sectors]
        return (
            bool(sectors)
            and all(sector.status == GOOD and not sector.other_copies for sector in sectors)
            and not any(track.error or track.orphan_data for track in tracks)
            and not self.summary.missing
        )
