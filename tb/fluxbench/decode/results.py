"""What the decode of one track gives back."""

from dataclasses import dataclass

from fluxbench.decode.content import FluxContent
from fluxbench.decode.profile import Profile
from fluxmodels.images import Sector

GAP, DAMAGE = "gap", "damage"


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


@dataclass(frozen=True, kw_only=True)
class TrackResult:
    """Sectors are in the order in which they pass the head. `error` says why it did not load.

    With `orphan_data`, the track holds a good data field whose ID could not be read. `content` says
    what lies on a track with no sectors, or what else than its sectors holds data. With `backward`,
    the flux had to be reversed, as on the back of a flippy disk. `note` says if part of the
    recording was cut off. `vacancy` is set if the track has room for another sector: "gap" if only
    a gap's fill lies there, and otherwise "damage".
    """

    track: int
    side: int
    sectors: tuple[DecodedSector, ...] = ()
    error: str | None = None
    orphan_data: bool = False
    content: FluxContent | None = None
    backward: bool = False
    profile: Profile | None = None
    note: str = ""
    vacancy: str = ""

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
