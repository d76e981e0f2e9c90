"""The datasheet tables: in a part's datasheet.csv, each row names the case that checks it."""

import csv
import importlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fluxbench.runner.case import Case
from fluxmodels.errors import InputError

KINDS = ("measure", "rule", "drive", "not-modelled")
BASES = ("measured", "parameter", "rating")
# Sums of simulator steps in floating point must not fail a value that sits on its limit.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Row:
    """`kind` is measure, rule, drive or not-modelled.

    `test` is a case, or a function all of whose variants must check the row. `reason` says why
    a row is not modelled; on a measured row it allows, and explains, a value outside the limits.
    `basis` says what a pass shows: that the value comes out of the RTL or the model's structure
    (measured), that a value given to the model reaches its pins (parameter), or that the model
    enforces a limit (rating).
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
    basis: str = "measured"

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


def package_folder(package: str) -> Path:
    return Path(importlib.import_module(package).__path__[0])


@cache
def rows_of(package: str) -> dict[str, Row]:
    """The rows of the part that lives in `package`, by id. A part may have none."""
    table = package_folder(package) / "datasheet.csv"
    if not table.exists():
        return {}
    rows: dict[str, Row] = {}
    with table.open(newline="", encoding="utf-8-sig") as file:
        for line in csv.DictReader(file, restval=""):
            try:
                limits = [line.pop(column) for column in ("min", "max")]
                minimum, maximum = (float(limit) if limit else None for limit in limits)
                row = Row(minimum=minimum, maximum=maximum, **line)
                _validate(row, rows)
            except (KeyError, TypeError, ValueError) as error:
                raise InputError(f"{table}: row {line.get('id')}: {error}") from error
            rows[row.id] = row
    return rows


def _validate(row: Row, earlier: dict[str, Row]) -> None:
    if row.id in earlier:
        raise ValueError("its id is used twice")
    if row.kind not in KINDS:
        raise ValueError(f"kind must be one of {', '.join(KINDS)}")
    if row.kind != "not-modelled" and row.basis not in BASES:
        raise ValueError(f"basis must be one of {', '.join(BASES)}")
    if row.kind == "measure" and not row.limits:
        raise ValueError("a measured value needs a min or a max")
