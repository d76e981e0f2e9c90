"""What the checks of this folder share: logged tool runs, and verdicts."""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click

from fluxbench.simulators.tools import MissingToolError, core_count

ROOT = Path(__file__).resolve().parents[1]
# Ten times the longest step, for a slow and busy machine.
_DEADLINE_S = 1800
# Marks a folder as safe to empty: `--out .` must not cost anyone their rtl/.
_OURS = ".made-by-ci"

# A step returns the line that reports it, or raises StepError.
Step = Callable[[], str]


class StepError(Exception):
    """A check did not hold. The message says which, and where its log is."""


def fresh_folder(folder: Path) -> Path:
    """Empty, so that nothing from an earlier run can pass for a result."""
    if (folder / _OURS).exists():
        shutil.rmtree(folder)
    elif folder.exists():
        raise click.UsageError(f"{folder} is not from an earlier run: give another --out")
    folder.mkdir(parents=True)
    (folder / _OURS).touch()
    return folder.resolve()


def beside_python(name: str) -> Path:
    """A program that pip installed. make does not put .venv on the PATH."""
    path = Path(sys.executable).with_name(name)
    if not path.exists():
        raise MissingToolError(f"{path} is missing: `sh ci/setup.sh` installs it")
    return path


def run_logged(
    command: Sequence[str | Path],
    folder: Path,
    log: Path,
    *,
    environment: Mapping[str, str] | None = None,
    passing: Sequence[int] = (0,),
) -> str:
    """Run `command` in `folder`, and return what it printed."""
    with log.open("wb") as output:
        try:
            status = subprocess.run(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                timeout=_DEADLINE_S,
                check=False,
            ).returncode
        except subprocess.TimeoutExpired:
            raise StepError(f"not finished after {_DEADLINE_S} s; see {log}") from None
    text = log.read_text(errors="replace")
    if status not in passing:
        lines = text.strip().splitlines() or [f"exit status {status}"]
        cause = next((line for line in lines if "error" in line.lower()), lines[-1])
        raise StepError(f"{cause.strip()}; see {log}")
    return text


def run_steps(steps: Mapping[str, Step], jobs: int) -> int:
    """Print a line for each step, in order, and return the exit status. All run, whatever fails."""
    width, failed = max(map(len, steps)), 0
    with ThreadPoolExecutor(jobs) as pool:
        running = {name: pool.submit(step) for name, step in steps.items()}
        for name, future in running.items():
            try:
                click.echo(f"pass  {name:{width}}  {future.result()}")
            except StepError as error:
                click.echo(f"FAIL  {name:{width}}  {error}")
                failed += 1
            except MissingToolError as error:
                pool.shutdown(cancel_futures=True)
                click.echo(error, err=True)
                return 2
    click.echo(f"{len(steps) - failed} of {len(steps)} passed")
    return int(failed > 0)


def matches(name: str, pattern: str) -> bool:
    """`*` stands for any text, and nothing else is special: Verilog is full of brackets."""
    return bool(re.fullmatch(".*".join(map(re.escape, pattern.split("*"))), name))


def out_option(name: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(
        "--out",
        type=click.Path(file_okay=False, path_type=Path),
        default=f"build/{name}",
        show_default=True,
        help="Folder for the logs and what the tools make.",
    )


jobs_option = click.option(
    "-j", "--jobs", type=click.IntRange(1), default=core_count, help="[default: all cores]"
)
