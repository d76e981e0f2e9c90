"""Adds up Verilator's counts, over the cases and over the instances of each module."""

import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from ci.coverage.simulate import run_testbenches
from fluxbench.simulators.rtl import rtl_designs, rtl_sources
from fluxmodels.atomic import write_atomic

_KINDS = {"v_line": "line", "v_branch": "line", "v_toggle": "toggle"}


class CoveragePoint(NamedTuple):
    file: Path
    line: int
    column: int
    kind: str
    what: str  # A bit of a signal and its direction, or a branch such as `if` or `else`.

    @property
    def name(self) -> str:
        """What an explanation calls it: the bit, or the branch and the text of its line."""
        if self.kind == "toggle":
            return self.what.partition(":")[0]
        code = self.file.read_text().splitlines()[self.line - 1].partition("//")[0]
        return f"{self.what}: {' '.join(code.split())}"

    def __str__(self) -> str:
        what = self.what if self.kind == "toggle" else self.name
        return f"{self.file.name}:{self.line}: {self.kind} {what}"


def count_hits(out: Path, jobs: int) -> Counter[CoveragePoint]:
    """`out` gets the log of each case, and uncovered.txt."""
    words = [
        word for design in rtl_designs().values() for word in design.coverage or design.benches
    ]
    with tempfile.TemporaryDirectory() as scratch:
        hits = read_hits(run_testbenches(words, Path(scratch), jobs))
        shutil.copytree(Path(scratch, "cases"), out / "cases", dirs_exist_ok=True)
    write_atomic(out / "uncovered.txt", "".join(f"{p}\n" for p in sorted(hits) if not hits[p]))
    return hits


def read_hits(files: Iterable[Path]) -> Counter[CoveragePoint]:
    sources = {path.name: path for path in rtl_sources()}
    counts: Counter[str] = Counter()
    for file in files:
        for text, count in re.findall(r"^C '(.*)' (\d+)$", file.read_text(), re.MULTILINE):
            counts[text] += int(count)
    hits: Counter[CoveragePoint] = Counter()
    for text, count in counts.items():
        keys = dict(field.split("\x02") for field in text.split("\x01")[1:])
        if source := sources.get(Path(keys["f"]).name):
            kind = _KINDS[keys["page"].partition("/")[0]]
            hits[CoveragePoint(source, int(keys["l"]), int(keys["n"]), kind, keys["o"])] += count
    return hits


def percentages(hits: Mapping[CoveragePoint, int]) -> dict[str, dict[str, float]]:
    """By folder of the RTL, and by kind."""
    points = Counter((point.file.parent.name, point.kind) for point in hits)
    reached = Counter((point.file.parent.name, point.kind) for point in hits if hits[point])
    shares: dict[str, dict[str, float]] = {}
    for (folder, kind), count in sorted(points.items()):
        shares.setdefault(folder, {})[kind] = 100 * reached[folder, kind] / count
    return shares


def measure_coverage(out: Path, jobs: int) -> dict[str, dict[str, float]]:
    return percentages(count_hits(out, jobs))
