"""A run's verdicts as JSON, as a page and as a table for the terminal."""

import json
from pathlib import Path

import click

from fluxbench.report.pages import write_page
from fluxbench.runner.launch import repeat_command
from fluxbench.runner.verdicts import STATUSES, Conformance, Verdict
from fluxmodels.atomic import write_atomic

_COLOURS = {"pass": "green", "fail": "red", "deviates": "yellow"}


def write_reports(run: Conformance, folder: Path) -> None:
    """Write conformance.json and report.html."""
    document = {
        "format": 1,
        "rows": [_json_row(verdict) for verdict in run.verdicts],
        "coverage": [
            {"part": b.part, "point": b.point, "bin": b.name, "hits": b.hits, "status": b.status}
            for b in run.coverage
        ],
    }
    write_atomic(folder / "conformance.json", json.dumps(document, indent=1) + "\n")
    write_page(
        folder / "report.html",
        Path(__file__).with_suffix(".html"),
        run=run,
        statuses=STATUSES,
        repeat_command=repeat_command,
    )


def print_table(run: Conformance, folder: Path) -> None:
    """The rows that ran, then what failed and how to repeat it."""
    shown = [verdict for verdict in run.verdicts if verdict.status in _COLOURS]
    lines = [("row", "limits", "measured", "unit")]
    lines += [(v.row.id, v.row.limits, v.measured, v.row.unit) for v in shown]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    if shown:
        for cells, status in zip(lines, ["verdict", *(v.status for v in shown)], strict=True):
            padded = [cell.ljust(width) for cell, width in zip(cells, widths, strict=True)]
            click.echo("  ".join([*padded, click.style(status, fg=_COLOURS.get(status))]))
    for verdict in shown:
        if verdict.status == "deviates" or verdict.untested:
            click.echo(f"\n{verdict.row.id}: {verdict.remark}")
    for result in run.results:
        if result.problems:
            click.secho(f"\n{result.case} failed", fg="red")
            click.echo("\n".join([*result.problems, f"Repeat it: {repeat_command(result)}"]))
    for empty in run.empty_bins:
        click.secho(f"\nno case covered {empty.part} {empty.point} = {empty.name}", fg="red")
    click.echo(f"\n{run.summary}\nReport: {folder / 'report.html'}")


def _json_row(verdict: Verdict) -> dict[str, object]:
    row = verdict.row
    measured = row.kind == "measure"
    entry: dict[str, object] = {
        "id": row.id,
        "status": verdict.status,
        "low": verdict.seen.low if measured else None,
        "high": verdict.seen.high if measured else None,
        "unit": row.unit,
        "test": row.test or None,
    }
    if verdict.status == "pass":
        entry["basis"] = row.basis
    if verdict.seen.clock_mhz:
        entry["clock_mhz"] = verdict.seen.clock_mhz
    if verdict.remark:
        entry["note" if verdict.status == "pass" else "reason"] = verdict.remark
    return entry
