"""The datasheet tables: a CSV file a part, in which each row names the case that checks it."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fluxbench.sim.case import Case

_TABLES = Path(__file__).resolve().parents[1] / "datasheets"
# Sums of simulator steps in floating point must not fail a value that sits on its limit.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Row:
    """`kind` is measure, rule, drive or not-modelled.

    `test` is a case, or a function all of whose variants must check the row. `reason` says why
    a row is not modelled; on a measured row it allows, and explains, a value outside the limits.
    """

    id: str
    kind: str
    source: str
    what: str
    minimum: float | None
    maximum: float | None
    unit: str
    test: str
    reason: str

    @property
    def part(self) -> str:
        return self.id.partition(".")[0]

    def names(self, case: Case) -> bool:
        return self.test in (case.name, case.family)

    def allows(self, value: float) -> bool:
        above = self.minimum is None or value >= self.minimum - _ROUNDING
        return above and (self.maximum is None or value <= self.maximum + _ROUNDING)

    @property
    def limits(self) -> str:
        if self.minimum is None:
            return "" if self.maximum is None else f"<= {self.maximum:g}"
        if self.maximum is None:
            return f">= {self.minimum:g}"
        return f"{self.minimum:g} to {self.maximum:g}"


@cache
def all_rows() -> dict[str, Row]:
    rows = {}
    for table in sorted(_TABLES.glob("*.csv")):
        with table.open(newline="", encoding="utf-8-sig") as file:
            for line in csv.DictReader(file, restval=""):
                limits = [line.pop(column) for column in ("min", "max")]
                minimum, maximum = (float(limit) if limit else None for limit in limits)
                rows[line["id"]] = Row(minimum=minimum, maximum=maximum, **line)
    return rows
