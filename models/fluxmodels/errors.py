"""The error that bad input raises, and the checks that settings share."""

import math


class InputError(ValueError):
    """A file or setting that cannot be used. The message names it and the cause."""


def require_range(name: str, value: float, low: float, high: float) -> None:
    """Refuse a value outside `low` to `high`, ends included. NaN is outside every range."""
    if not low <= value <= high:
        raise InputError(f"{name} is {value}; it must be from {low:g} to {high:g}")


def require_positive(name: str, value: float) -> None:
    """Refuse zero, negative, infinite and NaN values."""
    if not 0 < value < math.inf:
        raise InputError(f"{name} is {value}; it must be a finite number above 0")
