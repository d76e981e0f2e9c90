"""The passive networks that a board puts round an amplifier."""

import math
from dataclasses import dataclass

from fluxmodels.amplifiers.stages import Filter
from fluxmodels.errors import require_positive

# Our choice for a board: two sections of this Q, at these multiples of the highest recorded
# frequency, delay all of the signal alike and so add little peak shift.
_Q = 0.6
_LOW_PASS_RATIO = 2.2
_DIFFERENTIATOR_RATIO = 2.6
_LOAD_OHM = 2000


@dataclass(frozen=True, kw_only=True)
class LowPass:
    """A series inductor into a capacitor and a load in parallel."""

    l_henry: float
    c_farad: float
    r_ohm: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require_positive(name, value)

    @classmethod
    def for_signal(cls, highest_hz: float) -> "LowPass":
        radians = 2 * math.pi * highest_hz * _LOW_PASS_RATIO
        c_farad = _Q / (radians * _LOAD_OHM)
        return cls(l_henry=1 / (radians**2 * c_farad), c_farad=c_farad, r_ohm=_LOAD_OHM)

    def stage(self, step_ns: float) -> Filter:
        return Filter([1], [1, self.l_henry / self.r_ohm, self.l_henry * self.c_farad], step_ns)


@dataclass(frozen=True, kw_only=True)
class SeriesNetwork:
    """A differentiator's capacitor, with a resistor and an inductor in series if they are given."""

    c_farad: float
    r_ohm: float | None = None
    l_henry: float | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None:
                require_positive(name, value)

    @classmethod
    def for_signal(cls, highest_hz: float, *, c_farad: float) -> "SeriesNetwork":
        radians = 2 * math.pi * highest_hz * _DIFFERENTIATOR_RATIO
        r_ohm = 1 / (radians * c_farad * _Q)
        return cls(c_farad=c_farad, r_ohm=r_ohm, l_henry=1 / (radians**2 * c_farad))

    def stage(self, source_ohm: float, step_ns: float) -> Filter:
        """From the voltage across the network to the amperes through it."""
        denominator = [1, (source_ohm + (self.r_ohm or 0)) * self.c_farad]
        if self.l_henry:
            denominator.append(self.l_henry * self.c_farad)
        return Filter([0, self.c_farad], denominator, step_ns)
