"""The rate, code and clock at which a separator is measured."""

from dataclasses import dataclass

from fluxmodels.codes import Code
from fluxmodels.errors import InputError, require_range

CLOCKS_PER_BIT = 64


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """`clock_mhz` is 64 times the bit rate unless given.

    The move grows by `step_percent`; `exhaustive` tries each step at all four start phases.
    """

    rate_kbps: float = 500.0
    code: Code = Code.MFM
    clock_mhz: float | None = None
    wobble_percent: float = 1.0
    step_percent: float = 1.0
    exhaustive: bool = False

    def __post_init__(self) -> None:
        if self.code not in (Code.FM, Code.MFM, "fm", "mfm"):
            raise InputError(f"the code is {self.code}; margin is defined for fm and mfm")
        object.__setattr__(self, "code", Code(self.code))
        require_range("the rate in kbit/s", self.rate_kbps, 10, 50_000)
        rate_mhz = self.rate_kbps / 1000
        if self.clock_mhz is not None:
            name = f"at {self.rate_kbps:g} kbit/s, the clock in MHz"
            require_range(name, self.clock_mhz, 4 * rate_mhz, min(4096 * rate_mhz, 10_000))
        require_range("the wobble in %", self.wobble_percent, 0, 10)
        require_range("the step in %", self.step_percent, 0.1, 50)

    @property
    def cell_ns(self) -> float:
        return 1e6 / self.rate_kbps

    @property
    def clock_ns(self) -> float:
        return 1000 / self.clock_mhz if self.clock_mhz else self.cell_ns / CLOCKS_PER_BIT
