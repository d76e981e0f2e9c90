"""Runs a seeded sample of mutants, and writes build/mutation.json."""

import json
import multiprocessing
import sys
from collections import Counter
from functools import cache, partial
from pathlib import Path

import click

from ci.coverage import measure_coverage
from ci.mutate.ledger import Ledger, explained
from ci.mutate.mutant import Mutant
from ci.mutate.targets import GROUPS, all_mutants, checks_for, sample
from ci.mutate.trial import passes, planted
from fluxbench.runner.catalogue import parse_shard
from fluxbench.simulators.tools import core_count
from fluxmodels.atomic import write_atomic

REQUIRED_PERCENT = 95
_passes_unmutated = cache(passes)


def judge(ledger: Ledger, again: bool, mutant: Mutant) -> tuple[Mutant, str]:
    """The check that caught the mutant, or "" if all of them pass."""
    outcome = ledger.outcome(mutant)
    if outcome.caught_by or mutant.id in explained():
        return mutant, outcome.caught_by
    if again:
        outcome.passed.clear()
    waiting = [check for check in checks_for(mutant) if check.name not in outcome.passed]
    for check in ledger.likeliest_first(mutant, waiting):
        with planted(mutant):
            missed = passes(check)
        if missed:
            outcome.passed.append(check.name)
        elif _passes_unmutated(check):
            outcome.caught_by = check.name
        else:
            raise click.ClickException(f"{check.name} fails with no mutant; mend that first")
        ledger.record(mutant, outcome)
        if outcome.caught_by:
            break
    return mutant, outcome.caught_by


@click.command()
@click.argument("names", nargs=-1)
@click.option("--count", type=click.IntRange(1), default=200, show_default=True)
@click.option("--seed", default=1, show_default=True)
@click.option("--only", type=click.Choice(GROUPS), help="Draw the sample from one group.")
@click.option("--shard", default="1/1", metavar="K/N", help="Run share K of N of the sample.")
@click.option("-j", "--jobs", type=click.IntRange(1), default=core_count())
@click.option("--out", type=click.Path(path_type=Path), default="build", show_default=True)
@click.option(
    "--again", is_flag=True, help="Rerun old checks on missed mutants, not only new ones."
)
@click.option(
    "--coverage/--no-coverage", default=True, help="Verilator's line and toggle coverage."
)
def main(
    names: tuple[str, ...],
    count: int,
    seed: int,
    only: str | None,
    shard: str,
    jobs: int,
    out: Path,
    again: bool,
    coverage: bool,
) -> None:
    """Run the sample, or the mutants with these NAMES. Finished work in OUT/mutants is kept."""
    pool = {mutant.id: mutant for mutant in all_mutants()}
    if unknown := {*names, *explained()} - set(pool):
        raise click.UsageError(f"no such mutant: {', '.join(sorted(unknown))}")
    mutants = [pool[name] for name in names] or sample(count, seed, only)[parse_shard(shard)]
    click.echo(f"{len(mutants)} of {len(all_mutants(only))} mutants, seed {seed}")
    entries = []
    with multiprocessing.Pool(jobs) as workers:
        work = partial(judge, Ledger(out / "mutants"), again)
        for mutant, caught_by in workers.imap_unordered(work, mutants):
            status, why = explained().get(mutant.id, ("missed", ""))
            if caught_by:
                status, why = "caught", caught_by
            click.echo(f"{status:<10} {mutant.id}  {mutant.description}  {why}")
            entries.append(
                {"id": mutant.id, "change": mutant.description, "status": status, "why": why}
            )
    counts = Counter(entry["status"] for entry in entries)
    percent = 100 * counts["caught"] / max(1, counts["caught"] + counts["missed"])
    click.echo(
        ", ".join(f"{counts[s]} {s}" for s in ("caught", "missed", "equivalent", "allowed"))
        + f": {percent:.1f} % of the faults are caught ({REQUIRED_PERCENT} % required)"
    )
    coverage = coverage and not names and only in (None, "rtl")
    covered = measure_coverage(out / "coverage", jobs) if coverage else {}
    for design, shares in covered.items():
        click.echo(f"{design}: " + ", ".join(f"{k} coverage {v:.1f} %" for k, v in shares.items()))
    document = {
        "format": 1,
        "seed": seed,
        "only": only,
        "caught_percent": percent,
        "mutants": sorted(entries, key=lambda entry: entry["id"]),
        "coverage_percent": covered,
    }
    write_atomic(out / "mutation.json", json.dumps(document, indent=1) + "\n")
    sys.exit(1 if counts["missed"] and percent < REQUIRED_PERCENT else 0)


if __name__ == "__main__":
    main()
