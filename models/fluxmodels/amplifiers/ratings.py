"""Maximum ratings and operating ranges, as checks on the user's board."""

import inspect
import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fluxmodels.errors import require_positive

_UNITS = {"ohm": "ohm", "farad": "F", "ns": "ns", "ma": "mA", "v": "V", "c": "C"}
# A lower supply is switched off, which breaks no rating.
OFF_BELOW_V = 0.5


class RangeWarning(UserWarning):
    """A board is past a limit of the datasheet. The model goes on, but a real part may not."""


@dataclass(frozen=True)
class Rating:
    """A value of the board beside its limits, which are infinite where the datasheet has none.

    `row` is the id of the datasheet row. `keyword` is the constructor keyword or pin to change.
    """

    row: str
    what: str
    value: float
    low: float
    high: float
    unit: str
    keyword: str

    @property
    def margin(self) -> float:
        return min(self.value - self.low, self.high - self.value)

    @property
    def broken(self) -> bool:
        return self.margin < 0

    def __str__(self) -> str:
        allowed = f"{self.low:g} to {self.high:g}"
        if self.low == -math.inf:
            allowed = f"at most {self.high:g}"
        elif self.high == math.inf:
            allowed = f"at least {self.low:g}"
        found = f"{self.what} is {self.value:.4g} {self.unit}"
        return f"{self.row}: {found}; the datasheet allows {allowed} {self.unit}"


class RatingLog:
    """Keeps the worst value of each check on one part, and warns when a check first fails."""

    def __init__(self, part: str) -> None:
        self._part = part
        self.worst: dict[tuple[str, str], Rating] = {}
        self.swings: dict[str, Rating] = {}

    def check(
        self,
        row: str,
        what: str,
        value: float,
        unit: str,
        *,
        low: float = -math.inf,
        high: float = math.inf,
        keyword: str = "",
    ) -> None:
        rating = Rating(f"{self._part}.{row}", what, float(value), low, high, unit, keyword)
        before = self.worst.get((row, what))
        if before is None or rating.margin < before.margin:
            self.worst[row, what] = rating
        if rating.broken and not (before and before.broken):
            warnings.warn(str(rating), RangeWarning, stacklevel=_user_stack_level())

    def swing(
        self, row: str, what: str, volts: ArrayLike, high: float, unit: str, keyword: str = ""
    ) -> None:
        """Keep the largest signal beside a stage's linear range, in Vpp or mVpp. It never warns."""
        value = float(np.ptp(volts)) * (1e3 if unit == "mVpp" else 1)
        if row not in self.swings or value > self.swings[row].value:
            row_id = f"{self._part}.{row}"
            self.swings[row] = Rating(row_id, what, value, -math.inf, high, unit, keyword)

    def setting(
        self, row: str, name: str, value: float, low: float = -math.inf, high: float = math.inf
    ) -> None:
        """Check a keyword or a pin, or a sum of them, whose name ends in its unit."""
        unit = _UNITS[name.rpartition("_")[2]]
        self.check(row, name, value, unit, low=low, high=high, keyword=name.rpartition(" ")[2])

    def component(self, row: str, name: str, value: float, low: float, high: float) -> float:
        """The same for a value that must also be positive. Returns it."""
        require_positive(name, value)
        self.setting(row, name, value, low, high)
        return value

    def supply(
        self, row: str, pin: str, volts: float, low: float = -math.inf, high: float = math.inf
    ) -> None:
        if volts >= OFF_BELOW_V:
            self.setting(row, pin, volts, low, high)


def _user_stack_level() -> int:
    """So that a warning points at the line that called into this package."""
    level, frame = 0, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level
