"""What is mutated, what judges it, and the seeded sample."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from ci.mutate.circuit_rules import circuit_edits
from ci.mutate.mutant import ROOT, Edit, Mutant, digest, mutants_of
from ci.mutate.parameter_rules import parameter_edits
from ci.mutate.trial import Check, builds, designs_of
from ci.mutate.verilog_rules import verilog_edits
from fluxbench.benches import CATALOGUE
from fluxbench.runner.datasheet import rows_of
from fluxbench.simulators.rtl import rtl_designs
from fluxmodels.amplifiers import AMPLIFIERS

GROUPS = ("rtl", "amplifiers", "models")
_SHARED_CIRCUITS = (
    "amplifier",
    "board",
    "chain",
    "networks",
    "ratings",
    "shaping",
    "stages",
    "writing",
)
_TEST_FILE_COST_S = 4


@dataclass(frozen=True)
class Target:
    group: str
    rules: Callable[[str], Iterator[Edit]]
    files: str
    benches: tuple[str, ...]
    tests: tuple[str, ...] = ()


def _rtl_target(folder: str) -> Target:
    files = f"rtl/{folder}/*.v"
    designs = designs_of(files).values()
    benches = {bench for design in designs for bench in design.benches}
    tests = {tests for design in designs for tests in design.tests}
    return Target("rtl", verilog_edits, files, tuple(sorted(benches)), tuple(sorted(tests)))


def _amplifier_target(module: str, *parts: str) -> Target:
    return Target("amplifiers", circuit_edits, f"models/fluxmodels/amplifiers/{module}.py", parts)


def _model_target(package: str, files: str = "*.py") -> Target:
    files = f"models/fluxmodels/{package}/{files}"
    return Target("models", parameter_edits, files, (), (f"tests/models/{package}",))


# The first that matches a file is its target.
TARGETS = (
    *map(_rtl_target, sorted({f for design in rtl_designs().values() for f in design.folders})),
    *(_amplifier_target(part, part) for part in AMPLIFIERS),
    *(_amplifier_target(module, *AMPLIFIERS) for module in _SHARED_CIRCUITS),
    _model_target("amplifiers", "filters.py"),
    _model_target("amplifiers", "head_circuit.py"),
    _model_target("medium"),
    _model_target("mechanism"),
)


def _target_of(path: str) -> Target:
    return next(target for target in TARGETS if (ROOT / path).match(target.files))


def all_mutants(group: str | None = None) -> list[Mutant]:
    mutants = []
    for path in sorted({path for target in TARGETS for path in ROOT.glob(target.files)}):
        name = path.relative_to(ROOT).as_posix()
        if group in (None, (target := _target_of(name)).group):
            source = path.read_text()
            mutants += mutants_of(name, source, target.rules(source))
    return mutants


def sample(count: int, seed: int, group: str | None = None) -> list[Mutant]:
    """The first `count` that build, in an order drawn from their names.

    So a small sample is the start of a larger one, and an edit to one line redraws that line alone.
    """
    drawn = sorted(all_mutants(group), key=lambda mutant: digest(f"{seed}{mutant.id}"))
    return list(islice(filter(builds, drawn), count))


def checks_for(mutant: Mutant) -> list[Check]:
    target = _target_of(mutant.path)
    cases = CATALOGUE.select(target.benches, regression=True) if target.benches else []
    if target.group == "amplifiers":
        # The datasheet rows alone judge these, so a case that only plots does not count.
        cases = [c for c in cases if any(row.names(c) for row in rows_of(c.package).values())]
    test_files = sorted(path for tests in target.tests for path in (ROOT / tests).glob("test_*.py"))
    return [Check(case.name, case.cost_s) for case in cases] + [
        Check(path.relative_to(ROOT).as_posix(), _TEST_FILE_COST_S) for path in test_files
    ]
