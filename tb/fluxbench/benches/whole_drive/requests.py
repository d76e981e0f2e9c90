"""What a sequence can ask of the two agents."""

from dataclasses import dataclass

from fluxbench.whole_drive.attached_heads import InterferenceLevels
from fluxmodels.tracks import SectorSpec


class HostRequest:
    """For the control lines of the cable, or for the person who operates the drive."""


class ControllerRequest:
    """For the track that is under the head."""


Request = HostRequest | ControllerRequest


@dataclass(frozen=True)
class Supply(HostRequest):
    volts: float


@dataclass(frozen=True)
class CutNextWrite(HostRequest):
    """The supply will fail this many bytes after WRITE GATE next opens."""

    after_bytes: int


@dataclass(frozen=True)
class Strap(HostRequest):
    """Another TC8600F type, which counts from the next power-on."""

    drive_type: int


@dataclass(frozen=True)
class FitAmplifier(HostRequest):
    part: str


@dataclass(frozen=True)
class Interfere(HostRequest):
    levels: InterferenceLevels


@dataclass(frozen=True)
class Insert(HostRequest):
    """A disk is blank the first time that its label is seen."""

    label: str
    protected: bool


@dataclass(frozen=True)
class Remove(HostRequest):
    pass


@dataclass(frozen=True)
class SpinUp(HostRequest):
    pass


@dataclass(frozen=True)
class Brake(HostRequest):
    """The spindle reaches only this share of its speed from now on."""

    share: float


@dataclass(frozen=True)
class Select(HostRequest):
    on: bool


@dataclass(frozen=True)
class StepToZero(HostRequest):
    pass


@dataclass(frozen=True)
class Move(HostRequest):
    """Step inward by `cylinders`, or outward if it is negative, and choose a head."""

    cylinders: int
    side: int


@dataclass(frozen=True)
class Sense(HostRequest):
    """Look at the status lines."""


@dataclass(frozen=True)
class Scratch(HostRequest):
    """Put a dropout in the coating, within the data of sector `r` under the head."""

    r: int


@dataclass(frozen=True)
class SpoilMark(HostRequest):
    """Move one reversal in the MFM data mark of sector `r` under the head."""

    r: int


@dataclass(frozen=True)
class FormatSectors(ControllerRequest):
    sectors: tuple[SectorSpec, ...]
    precompensate: bool


@dataclass(frozen=True)
class Write(ControllerRequest):
    sector: SectorSpec
    precompensate: bool


@dataclass(frozen=True)
class Read(ControllerRequest):
    c: int
    h: int
    r: int
    dump: bool = False


@dataclass(frozen=True)
class FirstId(ControllerRequest):
    pass
