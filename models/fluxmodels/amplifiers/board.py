"""What surrounds any amplifier, and the currents that it allows the drivers."""

from dataclasses import dataclass

from fluxmodels.amplifiers.head_circuit import HeadCircuit
from fluxmodels.errors import require_positive, require_range

ROOM_C = 25.0
# What a TTL gate typically drives.
TTL_LOW_V = 0.3
TTL_HIGH_V = 3.4


@dataclass(frozen=True, kw_only=True)
class HeadDrive:
    """The currents while the gates are open.

    swing_v:       the most that the write driver can put across the whole winding.
    erase_load_v:  the drop across the erase resistor and the erase coil.
    """

    write_ma: float
    swing_v: float
    erase_ma: float
    erase_load_v: float


@dataclass(frozen=True, kw_only=True)
class Board:
    """With no `head`, a generator drives the preamplifier and the windings are short circuits."""

    head: HeadCircuit | None
    erase_ohm: float
    temperature_c: float
    logic_low_v: float
    logic_high_v: float

    def __post_init__(self) -> None:
        require_positive("erase_ohm", self.erase_ohm)
        require_range("temperature_c", self.temperature_c, -100, 200)
        require_range("logic_low_v", self.logic_low_v, -20, 20)
        require_range("logic_high_v", self.logic_high_v, self.logic_low_v, 20)

    @property
    def above_room_c(self) -> float:
        return self.temperature_c - ROOM_C

    def drive(
        self, set_ma: float, *, tap_v: float, saturation_v: float, erase_switch_ohm: float
    ) -> HeadDrive:
        """Both currents flow from the centre tap, the write current through half of the winding."""
        swing_v = 2 * max(0, tap_v - saturation_v)
        load_ohm = self.erase_ohm
        if self.head:
            set_ma = min(set_ma, 1e3 * swing_v / self.head.r_ohm)
            load_ohm += self.head.erase_ohm
        erase_a = tap_v / (load_ohm + erase_switch_ohm)
        return HeadDrive(
            write_ma=set_ma,
            swing_v=swing_v,
            erase_ma=1e3 * erase_a,
            erase_load_v=erase_a * load_ohm,
        )
