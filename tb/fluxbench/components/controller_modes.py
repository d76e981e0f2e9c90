"""Table 1 of the Am9582: what a controller puts on F/H, S(D) and FAM to choose a mode."""

from enum import Enum


class Density(Enum):
    """What F/H and the latched S(D) select."""

    FM = "FM floppy"
    MFM = "MFM floppy"
    HARD_DISK = "hard disk"

    @property
    def x1_per_bit(self) -> int:
        return {Density.FM: 32, Density.MFM: 16, Density.HARD_DISK: 1}[self]


class Am9582Mode(Enum):
    """One line of the table: a density, and the value of FAM within it."""

    FM_IXAM = Density.FM, 0b00
    FM_IDAM = Density.FM, 0b01
    FM_DAM = Density.FM, 0b10
    FM_DDAM = Density.FM, 0b11
    MFM_IXAM = Density.MFM, 0b00
    MFM_AM = Density.MFM, 0b10
    DUMP_FLOPPY_DATA = Density.MFM, 0b01
    DUMP_FLOPPY_CLOCK = Density.MFM, 0b11
    HD_AM = Density.HARD_DISK, 0b00
    DUMP_HARD_DATA = Density.HARD_DISK, 0b01
    DUMP_HARD_CLOCK = Density.HARD_DISK, 0b11
    RLL = Density.HARD_DISK, 0b10

    def __init__(self, density: Density, fam: int) -> None:
        self.density = density
        self.fam = fam
