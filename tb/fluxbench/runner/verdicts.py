"""Joins the results of a run to the datasheet tables."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from fluxbench.runner.case import Case
from fluxbench.runner.catalogue import Catalogue
from fluxbench.runner.coverage import Bin, count_bins
from fluxbench.runner.datasheet import Row, rows_of
from fluxbench.runner.result import Evidence, Result

STATUSES = ("pass", "fail", "deviates", "not-modelled", "not-run")


@dataclass(frozen=True)
class Verdict:
    row: Row
    status: str
    seen: Evidence
    untested: bool = False

    @property
    def measured(self) -> str:
        return " to ".join(dict.fromkeys(f"{value:.5g}" for value in self.seen.values))

    @property
    def remark(self) -> str:
        if self.status == "fail":
            return "; ".join(self.seen.failures)
        excuse = [self.row.reason] if self.status in ("deviates", "not-modelled") else []
        return " ".join(excuse + self.seen.notes)


class Conformance:
    """A verdict on every row of every table; those whose cases did not run are `not-run`."""

    def __init__(self, catalogue: Catalogue, results: Iterable[Result]) -> None:
        self.catalogue = catalogue
        self.results = sorted(results, key=lambda result: result.case)
        self.seeds = sorted({result.seed for result in self.results})
        by_case = {result.case: result for result in self.results}
        started = {result.part for result in self.results}
        self.verdicts: list[Verdict] = []
        self.coverage: list[Bin] = []
        for part in catalogue.parts:
            package = catalogue.package(part)
            cases = catalogue.cases_of(part) if part in started else None
            self.verdicts += [_judge(row, cases, by_case) for row in rows_of(package).values()]
            if cases:
                due = all(case.name in by_case for case in cases)
                ours = [result for result in self.results if result.part == part]
                self.coverage += count_bins(part, package, ours, due=due)

    @property
    def empty_bins(self) -> list[Bin]:
        return [candidate for candidate in self.coverage if candidate.status == "fail"]

    @property
    def passed(self) -> bool:
        return bool(self.results) and not (
            any(result.problems for result in self.results)
            or any(verdict.status == "fail" for verdict in self.verdicts)
            or self.empty_bins
        )

    @property
    def summary(self) -> str:
        counts = Counter(verdict.status for verdict in self.verdicts)
        rows = ", ".join(f"{counts[s]} {s}" for s in STATUSES if counts[s] or s == "fail")
        failed = sum(bool(result.problems) for result in self.results)
        return f"Rows: {rows}. Cases: {len(self.results) - failed} pass, {failed} fail."


def _judge(row: Row, cases: Sequence[Case] | None, results: Mapping[str, Result]) -> Verdict:
    """`cases` are all those of the row's part, or None if none of them ran."""
    if row.kind == "not-modelled":
        return Verdict(row, "not-modelled", Evidence())
    if cases is None:
        return Verdict(row, "not-run", Evidence())
    needed = [case.name for case in cases if row.names(case)]
    if not needed:
        return Verdict(row, "fail", Evidence(failures=["no case checks this row"]), untested=True)
    seen = Evidence()
    for name, result in results.items():
        seen.add(result.rows.get(row.id, Evidence()))
        if name in needed and not result.finished:
            seen.failures.append(f"{name} did not run to its end")
    if seen.failures:
        return Verdict(row, "fail", seen)
    if not all(name in results for name in needed):
        return Verdict(row, "not-run", Evidence())
    return Verdict(row, "pass" if seen.within(row) else "deviates", seen)
