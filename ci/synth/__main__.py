"""The command line of `make synth`."""

import sys
from functools import partial
from pathlib import Path

import click

from ci.steps import StepError, fresh_folder, jobs_option, out_option, run_steps
from ci.synth.builds import SynthesisBuild, synthesis_builds
from ci.synth.netlist import run_cases
from ci.synth.nextpnr import misses, place_and_route
from ci.synth.yosys import read_design, synthesize

BUILDS = synthesis_builds()


def sign_off(build: SynthesisBuild, folder: Path, *, seed: int = 1, simulate: bool = True) -> str:
    folder = fresh_folder(folder)
    synthesize(read_design(build.top, build.sources, build.parameters, folder), folder)
    figures = place_and_route(build, folder, seed)
    if missed := misses(build, figures):
        raise StepError(f"{'; '.join(missed)}; see {folder / 'nextpnr.log'}")
    limit = f" (at most {build.most_cells})" if build.most_cells else ""
    line = (
        f"{figures.logic_cells} logic cells{limit}, {build.clock} at "
        f"{figures.clocks_mhz[build.clock]:.1f} MHz (at least {build.least_mhz:g})"
    )
    if simulate and build.cases:
        run_cases(build.cases, folder)
        line += f"; cases passed on the netlist: {len(build.cases)}"
    return line


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(BUILDS)))
@click.option("--seed", type=click.IntRange(1), default=1, show_default=True, help="Of the placer.")
@click.option("--no-sim", is_flag=True, help="Run no case on the netlists.")
@out_option("synth")
@jobs_option
def main(names: tuple[str, ...], seed: int, no_sim: bool, out: Path, jobs: int) -> None:
    """Place and route the named designs, or all, for an iCE40 HX8K."""
    steps = {
        name: partial(sign_off, BUILDS[name], out / name, seed=seed, simulate=not no_sim)
        for name in names or BUILDS
    }
    sys.exit(run_steps(steps, jobs))


if __name__ == "__main__":
    main()
