"""Runs checks on a scratch copy of the RTL or the models that holds one mutant."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from ci.mutate.mutant import ROOT, Mutant
from fluxbench.benches import CATALOGUE
from fluxbench.runner.launch import Launcher
from fluxbench.simulators.cocotb_launch import python_environment
from fluxbench.simulators.icarus import CompileError, compile_verilog
from fluxbench.simulators.rtl import RtlDesign, rtl_designs, rtl_sources

_BENCH_SEED = 1
_PYTEST_DEADLINE_S = 300
_IMPORT_DEADLINE_S = 30


@dataclass(frozen=True)
class Check:
    """A case of a testbench, or a file of tests."""

    name: str
    cost_s: float


@contextmanager
def planted(mutant: Mutant) -> Iterator[None]:
    """Inside, every process that the launcher starts uses the mutant. One a process at a time."""
    folder = Path(mutant.path).parts[0]
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(ROOT / folder, Path(scratch, folder))
        Path(scratch, mutant.path).write_text(mutant.mutated)
        if folder == "rtl":
            with mock.patch.dict(os.environ, FLUXBENCH_RTL=str(copy)):
                yield
        else:
            with mock.patch.object(sys, "path", [str(copy), *sys.path]):
                yield


def designs_of(path: str) -> dict[str, RtlDesign]:
    """The design whose own folder holds this file, or all those that share the folder."""
    folder = Path(path).parent.relative_to("rtl").as_posix()
    users = {name: design for name, design in rtl_designs().items() if folder in design.folders}
    return {name: design for name, design in users.items() if design.folders[0] == folder} or users


def builds(mutant: Mutant) -> bool:
    """A mutant that does not compile, or that crashes at once, tests nothing and is not drawn."""
    with planted(mutant), tempfile.TemporaryDirectory() as scratch:
        if mutant.path.endswith(".py"):
            module = ".".join(Path(mutant.path).with_suffix("").parts[1:])
            is_amplifier = module.startswith("fluxmodels.amplifiers.")
            words = ("-m", "ci.mutate.smoke") if is_amplifier else ("-c", f"import {module}")
            return _run_python(*words, deadline_s=_IMPORT_DEADLINE_S) == 0
        try:
            for name, design in designs_of(mutant.path).items():
                compile_verilog(rtl_sources(name), design.top, Path(scratch, "sim.vvp"))
        except CompileError:
            return False
        return True


def passes(check: Check) -> bool:
    if check.name.endswith(".py"):
        return _run_python("-m", "pytest", "-x", "-p", "no:cacheprovider", check.name) == 0
    (case,) = (
        case for case in CATALOGUE.select([check.name], regression=True) if case.name == check.name
    )
    with tempfile.TemporaryDirectory() as scratch:
        return not Launcher(Path(scratch), _BENCH_SEED, fail_fast=True).run(case).problems


def _run_python(*words: str, deadline_s: float = _PYTEST_DEADLINE_S) -> int | None:
    environment = python_environment()
    # The verdict must not depend on who has the real captures.
    environment.pop("FLUXBENCH_CAPTURES", None)
    try:
        return subprocess.run(
            [sys.executable, *words],
            cwd=ROOT,
            env=environment,
            capture_output=True,
            timeout=deadline_s,
            check=False,
        ).returncode
    except subprocess.TimeoutExpired:
        return None
