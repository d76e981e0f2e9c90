"""The command line of `make coverage`."""

import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import click

from ci.coverage.holes import check_holes
from ci.coverage.measure import CoveragePoint, count_hits, percentages, read_hits
from ci.steps import fresh_folder, jobs_option, out_option, run_steps
from fluxbench.simulators.rtl import rtl_sources
from fluxmodels.errors import InputError


def _judge(folder: Path, hits: Mapping[CoveragePoint, int]) -> str:
    holes = check_holes(folder, hits)
    shares = percentages(hits)[folder.name]
    figures = ", ".join(f"{kind} {share:.1f} %" for kind, share in shares.items())
    return f"{figures}; {holes}"


@click.command()
@click.option("--no-sim", is_flag=True, help="Judge the last run's counts, after editing a reason.")
@out_option("coverage")
@jobs_option
def main(no_sim: bool, out: Path, jobs: int) -> None:
    """Measure line and toggle coverage, and fail on any hole that is not explained."""
    try:
        if no_sim:
            hits = read_hits(out.glob("run/cases/*/coverage.dat"))
        else:
            hits = count_hits(fresh_folder(out / "run"), jobs)
    except InputError as error:
        click.echo(error, err=True)
        sys.exit(2)
    folders = sorted({path.parent for path in rtl_sources()})
    sys.exit(run_steps({folder.name: partial(_judge, folder, hits) for folder in folders}, 1))


if __name__ == "__main__":
    main()
