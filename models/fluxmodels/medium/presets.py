"""A kind of disk together with the head that suits it."""

import math
from dataclasses import dataclass

from fluxmodels.errors import InputError, require_positive, require_range

# A carriage can travel a little past the last formatted cylinder.
_SPARE_CYLINDERS = 4
# A rise time covers 10 % to 90 % of a reversal.
_RISE_SHARE = 0.8


@dataclass(frozen=True, kw_only=True)
class Medium:
    """Vary a preset with `dataclasses.replace`.

    radius_mm:      of cylinder 0, on side 0 and side 1.
    pw50_um:        half-height width of a lone pulse written at the saturation current.
    peak_mv:        its height on cylinder 0 of side 0, at `rpm`.
    saturation_ma:  the least current that switches the whole coating.
    erase_gap_um:   how far the erase gap trails the write gap.
    noise:          r.m.s. noise of the coating, as a share of a lone pulse. At 0 the coating is
                    ideal, and has no `asymmetry` either.
    broadening:     share by which pulses widen for each further `saturation_ma` of current.
    fringe:         share of the old recording that a write leaves at the track's edges.
    erase_keep:     what the erase gap leaves of an older recording.
    asymmetry:      the most that the coating's bias moves a pulse, as a share of `pw50_um`.
    """

    name: str
    cylinders: int
    rpm: float
    radius_mm: tuple[float, float]
    pitch_mm: float
    track_width_um: float
    pw50_um: float
    peak_mv: float
    saturation_ma: float
    erase_gap_um: float
    noise: float = 0.012
    broadening: float = 0.03
    fringe: float = 0.05
    erase_keep: float = 0.02
    asymmetry: float = 0.037

    def __post_init__(self) -> None:
        for name in ("cylinders", "rpm", "pitch_mm", "track_width_um", "peak_mv", "saturation_ma"):
            require_positive(name, getattr(self, name))
        for name in ("noise", "broadening", "fringe", "erase_keep", "asymmetry"):
            require_range(name, getattr(self, name), 0, 1)
        require_range("pw50_um", self.pw50_um, 0.2, 100)
        require_range("erase_gap_um", self.erase_gap_um, 0, 10_000)
        for radius_mm in self.radius_mm:
            require_positive("the innermost radius_mm", radius_mm - self.last * self.pitch_mm)

    @property
    def last(self) -> int:
        """The innermost cylinder that the head can reach."""
        return self.cylinders - 1 + _SPARE_CYLINDERS

    def require_track(self, cylinder: int, side: int) -> None:
        if cylinder not in range(-_SPARE_CYLINDERS, self.last + 1):
            raise InputError(
                f"cylinder is {cylinder}; a {self.name} disk has {-_SPARE_CYLINDERS} to {self.last}"
            )
        if side not in (0, 1):
            raise InputError(f"side is {side}; it must be 0 or 1")

    def circumference_um(self, cylinder: int, side: int) -> float:
        self.require_track(cylinder, side)
        return 2e3 * math.pi * (self.radius_mm[side] - cylinder * self.pitch_mm)

    def pulse_spread(self, write_ma: float, rise_um: float = 0.0) -> float:
        """Pulse width over `pw50_um`, if the disk moves `rise_um` while the current reverses.

        Excess current smears a transition. So does the part of the rise that is too weak to
        switch the coating, and a Lorentzian pulse adds such a length in quadrature.
        """
        overdrive = max(1.0, write_ma / self.saturation_ma)
        weak_um = rise_um / _RISE_SHARE / overdrive
        return math.hypot(1 + self.broadening * (overdrive - 1), weak_um / self.pw50_um)


_COLUMNS = (
    "name", "cylinders", "rpm", "radius_mm", "pitch_mm", "track_width_um",
    "pw50_um", "peak_mv", "saturation_ma", "erase_gap_um",
)  # fmt: skip
_TABLE = (
    ("8-dd",    77, 360, (91.754, 89.638), 25.4 / 48, 300, 4.0, 3.0, 3.0, 900),
    ("5.25-dd", 40, 300, (57.150, 55.033), 25.4 / 48, 300, 3.9, 2.5, 3.0, 850),
    ("5.25-qd", 80, 300, (57.150, 55.033), 25.4 / 96, 155, 4.2, 2.0, 3.0, 850),
    ("5.25-hd", 80, 360, (57.150, 55.033), 25.4 / 96, 155, 2.6, 2.0, 2.5, 585),
    ("3.5-dd",  80, 300, (39.500, 38.000), 0.1875,    115, 2.9, 2.0, 3.0, 350),
    ("3.5-hd",  80, 300, (39.500, 38.000), 0.1875,    115, 1.5, 2.0, 2.5, 300),
)  # fmt: skip

PRESETS: dict[str, Medium] = {
    row[0]: Medium(**dict(zip(_COLUMNS, row, strict=True)))  # type: ignore[arg-type]
    for row in _TABLE
}


def medium_named(name: str) -> Medium:
    if name not in PRESETS:
        raise InputError(f"{name}: unknown medium; the presets are {', '.join(PRESETS)}")
    return PRESETS[name]


def medium_for(*, inches: float, cylinders: int, rate_kbps: float) -> Medium:
    """The preset on which a disk format is recorded."""
    density = "dd"
    if inches != 8 and rate_kbps > 300:
        density = "hd"
    elif inches == 5.25 and cylinders > PRESETS["5.25-dd"].last + 1:
        density = "qd"
    return medium_named(f"{inches:g}-{density}")
