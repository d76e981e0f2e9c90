"""Which parts and straps make the whole drive for a disk format."""

from dataclasses import dataclass, field
from pathlib import Path

from fluxmodels.amplifiers import Amplifier, amplifier_for
from fluxmodels.images import Geometry
from fluxmodels.mechanism import MechanismSettings
from fluxmodels.medium import Medium, medium_for

TOP_MODULE = "whole_drive"
TOP_SOURCES = tuple(Path(__file__).with_name(name) for name in ("whole_drive.v", "byte_tap.v"))

# The TC8600F type whose erase delays straddle the time that each head's erase gap trails by.
_TYPE_FOR_MEDIUM = {"5.25-dd": 12, "5.25-hd": 15, "8-dd": 15, "3.5-dd": 3, "3.5-hd": 8}
_TWO_STEP_TYPES = (12, 14)


@dataclass(frozen=True)
class DriveDesign:
    """`fwsel` straps another TC8600F type than the one that suits the head."""

    geometry: Geometry
    amplifier: str
    fwsel: int | None = None
    corner: str = "typical"
    mechanism: MechanismSettings = field(default_factory=MechanismSettings)

    @property
    def medium(self) -> Medium:
        geometry = self.geometry
        # FM packs its flux as densely as MFM at twice the rate.
        mfm_kbps = geometry.rate_kbps * (2 if geometry.code == "fm" else 1)
        return medium_for(inches=geometry.inches, cylinders=geometry.cylinders, rate_kbps=mfm_kbps)

    @property
    def drive_type(self) -> int:
        return _TYPE_FOR_MEDIUM[self.medium.name] if self.fwsel is None else self.fwsel

    @property
    def tracks_per_cylinder(self) -> int:
        """Pin 44 is tied high: two phase shifts a step where the type has that, else ARTZ."""
        return 2 if self.drive_type in _TWO_STEP_TYPES else 1

    def build_amplifier(self, seed: int) -> Amplifier:
        return amplifier_for(
            self.amplifier,
            code=self.geometry.code,
            rate_kbps=self.geometry.rate_kbps,
            corner=self.corner,
            seed=seed,
        )
