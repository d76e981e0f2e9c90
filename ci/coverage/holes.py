"""The explanations, in each RTL folder's coverage_holes.toml, of what no testbench reaches."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from ci.coverage.measure import CoveragePoint
from ci.steps import StepError, matches
from fluxmodels.errors import InputError
from fluxmodels.toml_file import read_toml

HOLES_FILE = "coverage_holes.toml"


class Explanation(NamedTuple):
    module: str
    kind: str
    pattern: str

    def covers(self, point: CoveragePoint) -> bool:
        if (point.file.stem, point.kind) != (self.module, self.kind):
            return False
        bits = re.fullmatch(r"(.+)\[(\d+):(\d+)\]", self.pattern) if self.kind == "toggle" else None
        if bits:
            span = range(int(bits[3]), int(bits[2]) + 1)
            return any(point.name == f"{bits[1]}[{bit}]" for bit in span)
        return matches(point.name, self.pattern)


def check_holes(folder: Path, hits: Mapping[CoveragePoint, int]) -> str:
    """Each hole in this folder needs an explanation, and each of those must name real code."""
    ours = [point for point in sorted(hits) if point.file.parent == folder]
    holes = [point for point in ours if not hits[point]]
    explanations = list(_explanations(folder / HOLES_FILE))
    faults = [] if ours else ["no testbench ran on this folder"]
    faults += [f"{hole}" for hole in holes if not any(e.covers(hole) for e in explanations)]
    faults += [
        f"{e.module}: {e.kind} `{e.pattern}` is explained, but does not exist"
        for e in explanations
        if not any(map(e.covers, ours))
    ]
    if faults:
        raise StepError("\n    ".join([f"{folder / HOLES_FILE} does not account for:", *faults]))
    # No fault, because versions of Verilator differ on what counts as a toggle.
    needless = [e for e in explanations if not any(map(e.covers, holes))]
    notes = [
        f"{e.module}: {e.kind} `{e.pattern}` is reached, and needs no reason" for e in needless
    ]
    return "\n    ".join([f"{len(holes)} holes, each explained", *notes])


def _explanations(path: Path) -> Iterator[Explanation]:
    try:
        modules = read_toml(path) if path.exists() else {}
    except InputError as error:
        raise StepError(str(error)) from None
    for module, entries in modules.items():
        for entry in entries if isinstance(entries, list) else [None]:
            if not (isinstance(entry, dict) and str(entry.pop("reason", "")).strip() and entry):
                raise StepError(f"{path}: each [[{module}]] needs a reason, and a line or a toggle")
            for kind, names in entry.items():
                for name in names if isinstance(names, list) else [names]:
                    yield Explanation(module, kind, str(name))
