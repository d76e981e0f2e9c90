"""What the agents see, and what the reference says that they must see."""

from dataclasses import dataclass

from fluxbench.whole_drive.sector_controller import CommandResult

Track = tuple[int, int]


@dataclass(frozen=True)
class DriveStatus:
    """Three lines of the cable, and two looks inside the drive.

    cylinder: where the head really is; None while the power is off.
    inner:    the amplifier is switched for the inner tracks.
    """

    ready: bool
    track0: bool
    protected: bool
    cylinder: float | None
    inner: bool


@dataclass(frozen=True)
class DataField:
    """A sector's worth of bytes on the Am9582's NRZ pins. `data` is empty if its CRC fails."""

    written: bool
    data: bytes


@dataclass(frozen=True)
class Changed:
    """The cylinder and side of each track whose flux one request has altered."""

    tracks: frozenset[Track] = frozenset()


Observation = DriveStatus | DataField | Changed | CommandResult


@dataclass(frozen=True)
class WriteConditions:
    """How a data field was written."""

    amplifier: str
    drive_type: int
    precompensated: bool
    spindle_share: float


@dataclass(frozen=True)
class SectorReadBack:
    """A sector that comes back whole, and all that it went through."""

    written_with: WriteConditions
    amplifier: str
    track: Track
    deleted: bool


@dataclass(frozen=True)
class Prediction:
    """`faults` and `read_back` say what a match would prove, for the coverage."""

    observation: Observation
    faults: tuple[str, ...] = ()
    read_back: SectorReadBack | None = None
