"""`fluxbench write` on a random 360K image: the time of a cylinder, and memory over several.

No other tool records through a simulated drive, so there is no peer.
"""

import random
from collections.abc import Iterator
from pathlib import Path

from ci.bench.measure import FLUXBENCH, Figure, Usage, measure
from fluxmodels.images import GEOMETRIES

_SIDES = 2
_MORE_CYLINDERS = 3


def figures(scratch: Path) -> Iterator[Figure]:
    image = scratch / "random.img"
    image.write_bytes(random.Random(1).randbytes(GEOMETRIES["ibm.360"].size_bytes))

    def write(cylinders: int) -> Usage:
        """The innermost, which have the longest seek."""
        options = ["--cylinders", f"{40 - cylinders}-39", "--jobs", str(_SIDES)]
        return measure([*FLUXBENCH, "write", image, "-o", scratch / "random.scp", *options])

    one = write(1)
    yield Figure("a cylinder of a 360K disk", one.wall_s, "s", at_most=60)
    yield Figure("the same in CPU time", one.cpu_s, "s")
    yield Figure("memory of the largest process", one.peak_mb, "MB")
    all_mb = (_SIDES + 1) * one.peak_mb
    yield Figure("memory of the command and two simulators, at most", all_mb, "MB", at_most=1000)
    growth = write(_MORE_CYLINDERS).peak_mb / one.peak_mb
    yield Figure(f"memory of {_MORE_CYLINDERS} cylinders over one", growth, "x", at_most=1.05)
