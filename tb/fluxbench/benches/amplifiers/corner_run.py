"""Records the rows of one part at one corner."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Amplifier, RangeWarning
from fluxmodels.amplifiers.settings import CornerTable, at_corner


class CornerRun:
    """Row ids are given without the name of the part."""

    def __init__(self, run: Run, part: type[Amplifier], table: CornerTable, corner: str) -> None:
        self.run = run
        self.corner = corner
        self.typical = corner == "typical"
        self.name = part.NAME
        self._pins = part.PINS
        self._part: Callable[..., Amplifier] = part
        self._parameters = at_corner(table, corner)

    def build(self, **settings: Any) -> Amplifier:
        """A fresh part. `settings` are constructor keywords, and pins by their datasheet names."""
        pins = {name: settings.pop(name) for name in self._pins if name in settings}
        settings.setdefault("seed", int(self.run.rng.integers(2**32)))
        part = self._part(corner=self.corner, **settings)
        if pins:
            part.set_pins(0, **pins)
        return part

    def measure(
        self,
        row: str,
        value: float,
        *,
        typical: float | None = None,
        given: str = "",
        within: float = 0.01,
    ) -> None:
        """Record a value, which must also match the datasheet's `typical` one at that corner.

        `given` names the model's parameter, if the value is one that should reach the pins.
        """
        self.run.measure(f"{self.name}.{row}", value)
        if typical is not None and self.typical:
            self.near(row, "the typical value", value, typical, within)
        if given:
            self.reaches(row, given, value, within)

    def check(self, row: str, holds: object, otherwise: str) -> None:
        self.run.check(f"{self.name}.{row}", holds, f"{self.corner} corner: {otherwise}")

    def near(self, row: str, what: str, value: complex, expected: complex, within: float) -> None:
        """`within` is a share of the expected value."""
        holds = abs(value - expected) <= within * abs(expected)
        self.check(row, holds, f"{what} is {value:.4g}, not {expected:.4g}")

    def reaches(self, row: str, parameter: str, value: float, within: float = 0.01) -> None:
        """A figure that the model was given, and that the row depends on, shows at the pins."""
        self.near(row, f"{parameter} at the pins", value, self._parameters[parameter], within)


def corner_runs(run: Run, part: type[Amplifier], table: CornerTable) -> Iterator[CornerRun]:
    """Measurements go past the ratings on purpose, so those warnings are silenced meanwhile."""
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        for corner in ("typical", "low", "high"):
            yield CornerRun(run, part, table, corner)
