"""What is mutated, what judges it, and the seeded sample."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ci.mutate.mutant import ROOT, Mutant, digest, mutants_of
from ci.mutate.parameter_rules import parameter_edits
from ci.mutate.trial import Check, builds, designs_of
from ci.mutate.verilog_rules import verilog_edits
from fluxbench.benches import CATALOGUE
from fluxbench.simulators.rtl import rtl_designs

_AMPLIFIERS = ("bh6626fs", "ha16642", "ssi34p570")
_TEST_FILE_COST_S = 4


@dataclass(frozen=True)
class Target:
    files: str
    benches: tuple[str, ...]
    tests: tuple[str, ...] = ()


def _rtl_target(folder: str) -> Target:
    files = f"rtl/{folder}/*.v"
    designs = designs_of(files).values()
    benches = {bench for design in designs for bench in design.benches}
    tests = {tests for design in designs for tests in design.tests}
    return Target(files, tuple(sorted(benches)), tuple(sorted(tests)))


# The first that matches a file is its target.
TARGETS = (
    *map(_rtl_target, sorted({f for design in rtl_designs().values() for f in design.folders})),
    *(
        Target(f"models/fluxmodels/amplifiers/{part}.py", (part,), ("tests/models/amplifiers",))
        for part in _AMPLIFIERS
    ),
    Target("models/fluxmodels/amplifiers/*.py", _AMPLIFIERS, ("tests/models/amplifiers",)),
    Target("models/fluxmodels/medium/*.py", (), ("tests/models/medium",)),
    Target("models/fluxmodels/mechanism/*.py", (), ("tests/models/mechanism",)),
)


def all_mutants() -> list[Mutant]:
    mutants = []
    for path in sorted({path for target in TARGETS for path in ROOT.glob(target.files)}):
        source = path.read_text()
        rules = verilog_edits if path.suffix == ".v" else parameter_edits
        mutants += mutants_of(path.relative_to(ROOT).as_posix(), source, rules(source))
    return mutants


def sample(count: int, seed: int) -> list[Mutant]:
    """The first `count` that build, in an order drawn from their names.

    So a small sample is the start of a larger one, and an edit to one line redraws that line alone.
    """
    drawn: Iterator[Mutant] = iter(sorted(all_mutants(), key=lambda m: digest(f"{seed}{m.id}")))
    return list(islice(filter(builds, drawn), count))


def checks_for(mutant: Mutant) -> list[Check]:
    target = next(target for target in TARGETS if (ROOT / mutant.path).match(target.files))
    cases = CATALOGUE.select(target.benches, regression=True) if target.benches else []
    test_files = sorted(path for tests in target.tests for path in (ROOT / tests).glob("test_*.py"))
    return [Check(case.name, case.cost_s) for case in cases] + [
        Check(path.relative_to(ROOT).as_posix(), _TEST_FILE_COST_S) for path in test_files
    ]
