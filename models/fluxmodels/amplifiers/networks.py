"""The passive networks that a board puts round an amplifier."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fluxmodels.amplifiers.filters import Filter
from fluxmodels.errors import require_positive

# Our choice for a board: two sections of this Q, at these multiples of the highest recorded
# frequency, delay all of the signal alike and so add little peak shift.
_Q = 0.6
_LOW_PASS_RATIO = 2.2
_DIFFERENTIATOR_RATIO = 2.6
_LOAD_OHM = 2000


class Component(NamedTuple):
    """As in SPICE, `name` starts with R, L or C. A `value` of 0 is a short; infinity is open."""

    name: str
    nodes: tuple[str, str]
    value: float


class NetworkFilter(Filter):
    """A filter that also knows its components, with the impedances that drive and load them.

    They lie between the nodes `in`, `out` and `0`. The output is the voltage of `out`, or with
    `gives_current` the current that flows when `out` is shorted.
    """

    def __init__(
        self,
        numerator: Sequence[float],
        denominator: Sequence[float],
        step_ns: float,
        components: Sequence[Component],
        *,
        gives_current: bool = False,
    ) -> None:
        super().__init__(numerator, denominator, step_ns)
        self.components = tuple(components)
        self.gives_current = gives_current


def low_pass_terms(
    series_ohm: float, l_henry: float, c_farad: float, shunt_siemens: float
) -> tuple[float, float, float]:
    """Input over output, for a resistor and an inductor that feed a capacitor and a load."""
    return (
        1 + series_ohm * shunt_siemens,
        series_ohm * c_farad + l_henry * shunt_siemens,
        l_henry * c_farad,
    )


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

    def stage(
        self, step_ns: float, *, source_ohm: float = 0, load_ohm: float = math.inf
    ) -> NetworkFilter:
        """From the open-circuit voltage of the stage before to the voltage across the load."""
        components = [
            Component("Rsource", ("in", "a"), source_ohm),
            Component("L", ("a", "out"), self.l_henry),
            Component("C", ("out", "0"), self.c_farad),
            Component("R", ("out", "0"), self.r_ohm),
            Component("Rload", ("out", "0"), load_ohm),
        ]
        siemens = 1 / self.r_ohm + 1 / load_ohm
        terms = low_pass_terms(source_ohm, self.l_henry, self.c_farad, siemens)
        return NetworkFilter([1], terms, step_ns, components)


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

    def stage(self, source_ohm: float, step_ns: float) -> NetworkFilter:
        """From the voltage across the network to the amperes through it."""
        denominator = [1, (source_ohm + (self.r_ohm or 0)) * self.c_farad]
        if self.l_henry:
            denominator.append(self.l_henry * self.c_farad)
        components = [
            Component("Rsource", ("in", "a"), source_ohm),
            Component("R", ("a", "b"), self.r_ohm or 0),
            Component("L", ("b", "c"), self.l_henry or 0),
            Component("C", ("c", "out"), self.c_farad),
        ]
        numerator = [0, self.c_farad]
        return NetworkFilter(numerator, denominator, step_ns, components, gives_current=True)
