"""Runs the testbenches of the RTL under Verilator, which counts what they reach.

Verilator has no X or Z, so the verdicts are those of the same cases under Icarus, not these.
"""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

import cocotb_tools.config

from fluxbench.benches import CATALOGUE
from fluxbench.runner.case import Case, Top
from fluxbench.runner.launch import COCOTB_ENTRY, Launcher
from fluxbench.simulators.cocotb_launch import cocotb_environment
from fluxbench.simulators.rtl import rtl_sources
from fluxbench.simulators.verilator import OLDEST_FOR_COCOTB, run_verilator


class _CoverageLauncher(Launcher):
    def __init__(self, folder: Path, programs: Mapping[str, Path]) -> None:
        super().__init__(folder, 1, dump_failures=False)
        self._programs = programs

    def prepare(
        self, case: Case, folder: Path, vcd: Path | None
    ) -> tuple[list[str], dict[str, str]]:
        assert case.top is not None
        environment = cocotb_environment(case.top.module, COCOTB_ENTRY, 1)
        return [str(self._programs[repr(case.top)])], environment


def run_testbenches(words: Sequence[str], folder: Path, jobs: int) -> list[Path]:
    """The coverage file of each case. Verilator's makefile cannot hold a space in `folder`."""
    cases = [case for case in CATALOGUE.select(words, regression=True) if case.top]
    tops = {repr(case.top): case.top for case in cases if case.top}
    programs = {key: _build(tops[key], folder / f"top{n}", jobs) for n, key in enumerate(tops)}
    list(_CoverageLauncher(folder, programs).run_all(cases, jobs))
    return sorted(folder.glob("cases/*/coverage.dat"))


def _build(top: Top, folder: Path, jobs: int) -> Path:
    (folder / "rtl").mkdir(parents=True)
    main = cocotb_tools.config.share_dir / "lib" / "verilator" / "verilator.cpp"
    files = [shutil.copy(path, folder / "rtl") for path in rtl_sources()]
    files += [shutil.copy(path, folder) for path in (*top.sources, main)]
    libraries = folder / "libraries"
    libraries.symlink_to(cocotb_tools.config.libs_dir)
    # Verilator's own library is most of a build, so later builds take it from the first.
    (folder / "obj_dir").mkdir()
    built = {path.name: path for path in folder.parent.glob("*/obj_dir/verilated*.o")}
    for path in built.values():
        shutil.copy(path, folder / "obj_dir")
    make_flags = " ".join(
        [
            "VM_PARALLEL_BUILDS=0 OPT_FAST=-O2 OPT_GLOBAL=-O2",
            *(f"--old-file={name}" for name in built),
        ]
    )
    run_verilator(
        [
            *["--cc", "--exe", "--build", "-j", str(jobs), "--timing", "--vpi"],
            # Python sees the wrapper's signals alone, which leaves the rest free to be optimised.
            *["--public-depth", "1"],
            *["--coverage-line", "--coverage-toggle", "--coverage-max-width", "64", "-Wno-fatal"],
            *["--timescale", "1ns/1ps", "--prefix", "Vtop", "--top-module", top.module],
            *["-CFLAGS", "-std=c++20", "-MAKEFLAGS", make_flags],
            *["-LDFLAGS", f"-Wl,-rpath,{libraries} -L{libraries} -lcocotbvpi_verilator"],
            *(f"-G{name}={value}" for name, value in top.parameters.items()),
            *files,
        ],
        folder,
        OLDEST_FOR_COCOTB,
    )
    return folder / "obj_dir" / "Vtop"
