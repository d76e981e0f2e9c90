"""A read/write board with its head and medium, and the units that can be built from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fluxmodels.amplifiers import Amplifier, HeadCircuit, LowPass, SeriesNetwork, amplifier_for
from fluxmodels.codes import Code
from fluxmodels.medium import Medium

# A key of the board file after its table, such as ("low_pass", "c_farad").
Key = tuple[str, ...]
# The tables that each hold one keyword of an amplifier's constructor.
NETWORKS = {"head": HeadCircuit, "low_pass": LowPass, "differentiator": SeriesNetwork}
PIN_TABLES = ("supplies", "pins")


def keyword_of(key: Key) -> str:
    """The constructor keyword or pin that a value belongs to."""
    return key[0] if key[0] in NETWORKS else key[-1]


@dataclass(frozen=True)
class BoardValue:
    """`line` is None for a value that the file does not give, and that is therefore assumed."""

    nominal: float | bool | None
    tolerance_percent: float = 0.0
    line: int | None = None


@dataclass(frozen=True)
class Variation:
    """The chip's corner, and the values that lie at the top (1) or bottom (-1) of their range."""

    corner: str = "typical"
    ends: frozenset[tuple[Key, int]] = frozenset()


@dataclass(frozen=True, kw_only=True)
class BoardDesign:
    """From `inner_from_cylinder` on, the inner-track pin is set and writes are pre-compensated.

    `signal_given` says that the head's output is the user's figure, and not the preset's.
    """

    amplifier: str
    code: Code
    rate_kbps: float
    medium: Medium
    signal_given: bool
    precompensation_ns: float
    inner_from_cylinder: int
    values: Mapping[Key, BoardValue]

    @property
    def window_ns(self) -> float:
        return 0.5e6 / self.rate_kbps

    @property
    def lowest_hz(self) -> float:
        return 1e3 * self.rate_kbps / self.code.gaps[-1]

    @property
    def highest_hz(self) -> float:
        return 1e3 * self.rate_kbps / self.code.gaps[0]

    def build(self, variation: Variation) -> Amplifier:
        keywords: dict[str, Any] = {}
        pins: dict[str, Any] = {}
        ends = dict(variation.ends)
        for key, value in self.values.items():
            actual = value.nominal
            if actual and key in ends:
                # Rounded, so that 12 V and 5 % is not a hair above a limit of 12.6 V.
                actual = float(f"{actual * (1 + ends[key] * value.tolerance_percent / 100):.12g}")
            if key[0] in NETWORKS:
                keywords.setdefault(key[0], {})[key[-1]] = actual
            else:
                (pins if key[0] in PIN_TABLES else keywords)[key[-1]] = actual
        for name in keywords.keys() & NETWORKS:
            keywords[name] = NETWORKS[name](**keywords[name])
        amplifier = amplifier_for(
            self.amplifier,
            code=self.code,
            rate_kbps=self.rate_kbps,
            corner=variation.corner,
            **keywords,
        )
        amplifier.set_pins(0, **pins)
        return amplifier
