"""The corners at which a part's figures are given."""

from collections.abc import Mapping

from fluxmodels.errors import InputError

CORNERS = ("low", "typical", "high")
# A part's parameters by name, each with its value at the three corners.
CornerTable = Mapping[str, tuple[float, float, float]]


def at_corner(table: CornerTable, corner: str) -> dict[str, float]:
    if corner not in CORNERS:
        raise InputError(f"corner is {corner!r}; it must be one of {', '.join(CORNERS)}")
    return {name: values[CORNERS.index(corner)] for name, values in table.items()}


def from_db(decibels: float) -> float:
    return float(10 ** (decibels / 20))
