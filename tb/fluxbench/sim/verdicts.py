"""Joins the results of a run to the datasheet tables."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from fluxbench.sim.catalogue import cases_of, parts
from fluxbench.sim.coverage import Bin, count_bins
from fluxbench.sim.datasheet import Row, all_rows
from fluxbench.sim.result import Evidence, Result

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

    def __init__(self, results: Iterable[Result]) -> None:
        self.results = sorted(results, key=lambda result: result.case)
        self.seeds = sorted({result.seed for result in self.results})
        by_case = {result.case: result for result in self.results}
        started = {name.partition(".")[0] for name in by_case}
        self.verdicts = [_judge(row, by_case, row.part in started) for row in all_rows().values()]
        self.coverage: list[Bin] = []
        for part in sorted(started & set(parts())):
            due = all(case.name in by_case for case in cases_of(part))
            self.coverage += count_bins(part, self.results, due=due)

    @property
    def empty_bins(self) -> list[Bin]:
        return [candidate for candidate in self.coverage if candidate.status == "fail"]

    @property
    def passed(self) -> bool:
        return not (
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


def _judge(row: Row, results: Mapping[str, Result], part_started: bool) -> Verdict:
    if row.kind == "not-modelled":
        return Verdict(row, "not-modelled", Evidence())
    if not part_started:
        return Verdict(row, "not-run", Evidence())
    needed = [case.name for case in cases_of(row.part) if row.names(case)]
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
