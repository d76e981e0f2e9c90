"""Corners, and the check on external components."""

import warnings
from collections.abc import Mapping

from fluxmodels.errors import InputError, require_positive

CORNERS = ("low", "typical", "high")
# A part's parameters by name, each with its value at the three corners.
CornerTable = Mapping[str, tuple[float, float, float]]


class RangeWarning(UserWarning):
    """A value outside the datasheet's range. The model follows its formula there, unchecked."""


def at_corner(table: CornerTable, corner: str) -> dict[str, float]:
    if corner not in CORNERS:
        raise InputError(f"corner is {corner!r}; it must be one of {', '.join(CORNERS)}")
    return {name: values[CORNERS.index(corner)] for name, values in table.items()}


def rated(name: str, value: float, low: float, high: float) -> float:
    """Refuse a value that cannot be, and warn of one outside `low` to `high`."""
    require_positive(name, value)
    warn_outside(name, value, low, high)
    return value


def warn_outside(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        message = f"{name} is {value:g}; the datasheet covers {low:g} to {high:g}"
        warnings.warn(message, RangeWarning, stacklevel=4)


def from_db(decibels: float) -> float:
    return float(10 ** (decibels / 20))
