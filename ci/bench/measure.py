"""Times whole processes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

FLUXBENCH = (sys.executable, "-m", "fluxbench")


@dataclass(frozen=True)
class Figure:
    """One line of the report. The run fails if `value` is outside the bounds that are given."""

    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def met(self) -> bool:
        below = self.at_most is None or self.value <= self.at_most
        return below and (self.at_least is None or self.value >= self.at_least)


@dataclass(frozen=True)
class Usage:
    """CPU time is summed over the process and its children; `peak_mb` is the largest of them."""

    wall_s: float
    cpu_s: float
    peak_mb: float
    output: str


def measure(
    command: Sequence[str | Path], *, cwd: Path | None = None, statuses: Sequence[int] = (0,)
) -> Usage:
    with tempfile.TemporaryFile("w+") as log:
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=cwd, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        output = log.read()
    if process.returncode not in statuses:
        raise RuntimeError(f"{command} ended with status {process.returncode}:\n{output[-2000:]}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    peak_mb = usage.ru_maxrss * bytes_per_unit / 1e6
    return Usage(wall_s, usage.ru_utime + usage.ru_stime, peak_mb, output)


def captures_folder() -> Path | None:
    """Real captures are not part of the project; figures that need them are left out without."""
    folder = os.environ.get("FLUXBENCH_CAPTURES")
    return Path(folder).resolve() if folder and Path(folder).is_dir() else None
