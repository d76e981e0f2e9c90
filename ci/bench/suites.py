"""The testbenches and the whole test suite, on all cores. This topic takes the longest."""

import sys
from collections.abc import Iterator
from pathlib import Path

from ci.bench.measure import FLUXBENCH, Figure, measure

_PROCESS_MB = 500
_SIM_LIMITS_S = {"am9582": 90, "tc8600f": 150, "": 300}
_TEST_LIMIT_S = 1200


def figures(scratch: Path) -> Iterator[Figure]:
    for part, limit_s in _SIM_LIMITS_S.items():
        words = ["sim", *part.split()]
        usage = measure([*FLUXBENCH, *words, "--out", scratch])
        name = " ".join(["fluxbench", *words])
        yield Figure(f"{name}, wall time", usage.wall_s, "s", at_most=limit_s)
        yield Figure(f"{name}, largest process", usage.peak_mb, "MB", at_most=_PROCESS_MB)
    usage = measure([sys.executable, "-m", "pytest", "--numprocesses=auto", "--dist=worksteal"])
    yield Figure("make test, wall time", usage.wall_s, "s", at_most=_TEST_LIMIT_S)
