"""Functional coverage: a part's plan, benches/<part>/coverage.csv, joined to the hits of a run."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass

from fluxbench.runner.datasheet import package_folder
from fluxbench.runner.result import Result


@dataclass(frozen=True)
class Bin:
    """`excluded` is the reason why the bin may stay empty. `due` is set if every case has run."""

    part: str
    point: str
    name: str
    excluded: str
    hits: int
    due: bool

    @property
    def status(self) -> str:
        if self.hits:
            return "pass"
        if self.excluded:
            return "excluded"
        return "fail" if self.due else "not-run"


def count_bins(part: str, package: str, results: Sequence[Result], *, due: bool) -> list[Bin]:
    plan = package_folder(package) / "coverage.csv"
    if not plan.exists():
        return []
    with plan.open(newline="", encoding="utf-8-sig") as file:
        lines = list(csv.DictReader(file, restval=""))
    passed = [result.coverage for result in results if not result.problems]
    return [
        Bin(
            part,
            line["point"],
            line["bin"],
            line["excluded"],
            sum(hits.get(line["point"], {}).get(line["bin"], 0) for hits in passed),
            due,
        )
        for line in lines
    ]
