"""The command line of `make package`."""

import sys
from functools import partial
from pathlib import Path

import click

from ci.package import cores
from ci.package.install import install_and_use
from ci.package.lists import testbench_of
from ci.package.wheel import build_wheel
from ci.steps import ROOT, Step, StepError, fresh_folder, out_option, run_steps
from fluxbench.simulators.rtl import rtl_designs
from fluxbench.simulators.tools import require_tool

_WAYS = ("fusesoc", "wheel", "git")
# The same files come by either way, so the whole testbench runs on the wheel alone.
_FEW_CASES = ("am9582.rates-hd", "am9582.read_story")


def from_wheel(logs: Path, *, quick: bool) -> str:
    return install_and_use(str(build_wheel(logs)), _FEW_CASES if quick else ("am9582",), logs)


def from_git(logs: Path) -> str:
    require_tool("git")
    if not (ROOT / ".git").exists():
        raise StepError(f"{ROOT} is not a git checkout")
    return install_and_use(f"git+{ROOT.as_uri()}", _FEW_CASES, logs)


@click.command()
@click.argument("ways", nargs=-1, type=click.Choice(_WAYS))
@click.option("--quick", is_flag=True, help="Run only a few cases on the wheel.")
@out_option("package")
def main(ways: tuple[str, ...], quick: bool, out: Path) -> None:
    """Try the named ways of getting fluxbench, or all. `git` installs the last commit."""
    steps: dict[str, Step] = {}
    for way in ways or _WAYS:
        logs = fresh_folder(out / way)
        if way == "wheel":
            steps[way] = partial(from_wheel, logs, quick=quick)
        elif way == "git":
            steps[way] = partial(from_git, logs)
        else:
            for core in rtl_designs():
                steps[f"{core}.core lint"] = partial(cores.lint, ROOT, core, logs)
                if testbench_of(core):
                    steps[f"{core}.core sim"] = partial(cores.simulate, ROOT, core, logs)
    # One at a time, because `fluxbench sim` takes every core.
    sys.exit(run_steps(steps, jobs=1))


if __name__ == "__main__":
    main()
