"""report.html: what the page shows of a run, beyond the verdicts themselves."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from fluxbench.report.pages import write_page
from fluxbench.runner.datasheet import BASES
from fluxbench.runner.result import Plot, Result
from fluxbench.runner.verdicts import STATUSES, Conformance, Verdict


@dataclass(frozen=True)
class RangeBar:
    """Positions from 0 to 100. A limit that the datasheet does not give is None."""

    minimum: float | None
    maximum: float | None
    low: float
    high: float


@dataclass(frozen=True)
class PlacedPlot:
    anchor: str
    plot: Plot
    result: Result
    key: bool

    def shows(self, row_id: str) -> bool:
        if self.plot.rows:
            return any(fnmatchcase(row_id, pattern) for pattern in self.plot.rows)
        return row_id in self.result.rows


def write_report_page(run: Conformance, folder: Path) -> None:
    plots: list[PlacedPlot] = []
    for part in run.parts:
        drawn = [(plot, result) for result in part.results for plot in result.plots]
        has_key = any(plot.key for plot, _ in drawn)
        plots += [
            PlacedPlot(f"{part.name}-plot{n}", plot, result, plot.key or not (has_key or n))
            for n, (plot, result) in enumerate(drawn)
        ]
    # A merged report may lack the waves of a shard.
    dumped = [r for r in run.results if r.waves and (folder / "waves" / r.waves).is_file()]

    def waves_of(verdict: Verdict) -> list[Result]:
        """The dumps in which the row was measured, or else those of its plots or of its part."""
        own = [result for result in dumped if verdict.row.id in result.rows]
        drawn = [p.result for p in plots if p.shows(verdict.row.id)]
        general = [r for r in dumped if r.part == verdict.row.part]
        return own or [result for result in general if result in drawn] or general

    write_page(
        folder / "report.html",
        Path(__file__).with_suffix(".html"),
        run=run,
        plots=plots,
        dumped=dumped,
        waves_of=waves_of,
        range_bar=range_bar,
        statuses=STATUSES,
        bases=BASES,
    )


def range_bar(verdict: Verdict) -> RangeBar | None:
    """The measured range beside its limits. With one limit, the scale also reaches to zero."""
    row, values = verdict.row, verdict.seen.values
    limits = [limit for limit in (row.minimum, row.maximum) if limit is not None]
    if not values or not limits:
        return None
    points = [*values, *limits, *([0.0] if len(limits) == 1 else [])]
    least, span = min(points), max(points) - min(points)

    def place(value: float) -> float:
        return round(8 + 84 * (value - least) / span, 1) if span else 50

    minimum, maximum = (None if at is None else place(at) for at in (row.minimum, row.maximum))
    return RangeBar(minimum, maximum, place(values[0]), place(values[-1]))
