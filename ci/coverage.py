"""Line and toggle coverage of the RTL, from running the same benches under Verilator.

Verilator has no X or Z, so the benches' verdicts here mean nothing; only what they reach counts.
"""

import re
import shutil
import tempfile
from collections import Counter
from pathlib import Path

import cocotb_tools.config

from fluxbench.benches import CATALOGUE
from fluxbench.runner.case import Case, Top
from fluxbench.runner.launch import COCOTB_ENTRY, Launcher
from fluxbench.simulators.cocotb_launch import cocotb_environment
from fluxbench.simulators.rtl import rtl_designs, rtl_sources
from fluxbench.simulators.verilator import OLDEST_FOR_COCOTB, run_verilator
from fluxmodels.atomic import write_atomic

_PARTS = [name for name in rtl_designs() if name in CATALOGUE.parts]
_KINDS = {"v_line": "line", "v_branch": "line", "v_toggle": "toggle"}


class _CoverageLauncher(Launcher):
    def __init__(self, folder: Path, programs: dict[str, Path]) -> None:
        super().__init__(folder, 1, dump_failures=False)
        self._programs = programs

    def prepare(
        self, case: Case, folder: Path, vcd: Path | None
    ) -> tuple[list[str], dict[str, str]]:
        assert case.top is not None
        environment = cocotb_environment(case.top.module, COCOTB_ENTRY, 1)
        return [str(self._programs[case.part])], environment


def measure_coverage(out: Path, jobs: int) -> dict[str, dict[str, float]]:
    """Percent by folder of the RTL and by kind. `out`/uncovered.txt lists what was not reached."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        cases, programs = [], {}
        for part in _PARTS:
            ours = [case for case in CATALOGUE.select([part], regression=True) if case.top]
            # Other parameters would give other points, and each needs a build of its own.
            top = min((case.top for case in ours if case.top), key=lambda top: len(top.parameters))
            cases += [case for case in ours if case.top == top]
            programs[part] = _build(top, folder / part, jobs)
        for _ in _CoverageLauncher(folder, programs).run_all(cases, jobs):
            pass
        hits = _merge(sorted(folder.glob("cases/*/coverage.dat")))
    out.mkdir(parents=True, exist_ok=True)
    missed = sorted(point for point, count in hits.items() if not count)
    write_atomic(out / "uncovered.txt", "".join(" ".join(point) + "\n" for point in missed))
    points = Counter(point[:2] for point in hits)
    reached = Counter(point[:2] for point, count in hits.items() if count)
    return {
        part: {kind: 100 * reached[part, kind] / points[part, kind] for kind in ("line", "toggle")}
        for part in _PARTS
    }


def _build(top: Top, folder: Path, jobs: int) -> Path:
    """From copies, because the makefile that Verilator writes cannot hold a space in a path."""
    (folder / "rtl").mkdir(parents=True)
    main = cocotb_tools.config.share_dir / "lib" / "verilator" / "verilator.cpp"
    files = [shutil.copy(path, folder / "rtl") for path in rtl_sources()]
    files += [shutil.copy(path, folder) for path in (*top.sources, main)]
    libraries = folder / "libraries"
    libraries.symlink_to(cocotb_tools.config.libs_dir)
    run_verilator(
        [
            *["--cc", "--exe", "--build", "-j", str(jobs), "--timing", "--vpi", "--public-flat-rw"],
            *["--coverage-line", "--coverage-toggle", "--coverage-max-width", "64", "-Wno-fatal"],
            *["--timescale", "1ns/1ps", "--prefix", "Vtop", "--top-module", top.module],
            *["-CFLAGS", "-std=c++20", "-MAKEFLAGS", "VM_PARALLEL_BUILDS=0"],
            *["-LDFLAGS", f"-Wl,-rpath,{libraries} -L{libraries} -lcocotbvpi_verilator"],
            *(f"-G{name}={value}" for name, value in top.parameters.items()),
            *files,
        ],
        folder,
        OLDEST_FOR_COCOTB,
    )
    return folder / "obj_dir" / "Vtop"


def _merge(files: list[Path]) -> Counter[tuple[str, ...]]:
    """Hits by (folder, kind, place, name), summed over cases and over a module's instances."""
    folder_of = {path.name: path.parent.name for path in rtl_sources()}
    hits: Counter[tuple[str, ...]] = Counter()
    for file in files:
        for text, count in re.findall(r"^C '(.*)' (\d+)$", file.read_text(), re.MULTILINE):
            point = dict(field.split("\x02") for field in text.split("\x01")[1:])
            name = Path(point["f"]).name
            if name in folder_of:
                kind = _KINDS[point["page"].partition("/")[0]]
                place = f"{name}:{point['l']}:{point['n']}"
                hits[folder_of[name], kind, place, point["o"]] += int(count)
    return hits
