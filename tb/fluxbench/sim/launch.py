"""Runs cases, each in a process and a folder of its own, built afresh and under a deadline."""

import json
import shutil
import subprocess
import sys
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from fluxbench.cocotb_launch import (
    cocotb_environment,
    cocotb_failures,
    python_environment,
    vvp_command,
)
from fluxbench.icarus import CompileError, compile_verilog
from fluxbench.sim import worker
from fluxbench.sim.case import Case
from fluxbench.sim.result import RESULT_FILE, Result
from fluxbench.sources import rtl_sources

COCOTB_ENTRY = "fluxbench.sim.cocotb_entry"
_LOG_FILE = "log.txt"


def repeat_command(result: Result) -> str:
    return f"fluxbench sim {result.case} --seed {result.seed}"


class Launcher:
    """Leaves `cases/<name>/` and `waves/` in `folder`.

    With `fail_fast` a case ends at its first failed check. With `dump_failures` a case that
    failed runs again for its waves.
    """

    def __init__(
        self, folder: Path, seed: int, *, fail_fast: bool = False, dump_failures: bool = True
    ) -> None:
        self._cases_folder = folder.resolve() / "cases"
        self._waves_folder = folder.resolve() / "waves"
        self._seed = seed
        self._fail_fast = fail_fast
        self._dump_failures = dump_failures and not fail_fast
        self._running: set[subprocess.Popen[bytes]] = set()
        self._stopped = False

    def run_all(self, cases: Sequence[Case], jobs: int) -> Generator[Result, None, None]:
        """Results as they come. Leaving the loop early stops the cases that still run."""
        with ThreadPoolExecutor(jobs) as pool:
            try:
                for future in as_completed([pool.submit(self.run, case) for case in cases]):
                    yield future.result()
            finally:
                self._stopped = True
                pool.shutdown(wait=False, cancel_futures=True)
                for process in list(self._running):
                    process.kill()

    def run(self, case: Case) -> Result:
        self._waves_folder.mkdir(parents=True, exist_ok=True)
        failure_vcd = self._waves_folder / f"failed_{case.name}.vcd"
        failure_vcd.unlink(missing_ok=True)
        vcd = case.waves.vcd_path(self._waves_folder) if case.waves else None
        result = self._attempt(case, vcd, case.deadline_s)
        if case.waves:
            case.waves.write_gtkw(self._waves_folder)
        elif result.problems and case.top and self._dump_failures and not self._stopped:
            # Dumping slows every case, so only one that failed runs again, with the same seed.
            self._attempt(case, failure_vcd, case.deadline_s / 4)
            vcd = failure_vcd
        if result.problems:
            result.problems.append(f"Log: {self._cases_folder / case.name / _LOG_FILE}")
            if vcd and vcd.exists():
                result.problems.append(f"Waves: {vcd}")
        result.save(self._cases_folder / case.name / RESULT_FILE)
        return result

    def _attempt(self, case: Case, vcd: Path | None, deadline_s: float) -> Result:
        folder = self._cases_folder / case.name
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        try:
            problems = self._execute(case, folder, vcd, deadline_s)
        except CompileError as error:
            (folder / _LOG_FILE).write_text(str(error))
            problems = [str(error)]
        saved = folder / RESULT_FILE
        result = Result.load(saved) if saved.exists() else Result(case.name, self._seed)
        result.finished = result.finished and not problems
        if not result.finished and not result.problems:
            result.problems = problems or ["the case left no result"]
        return result

    def _execute(self, case: Case, folder: Path, vcd: Path | None, deadline_s: float) -> list[str]:
        command, environment = self.prepare(case, folder, vcd)
        environment[worker.ORDER_VARIABLE] = json.dumps(
            {
                "module": case.function.__module__,
                "name": case.name,
                "seed": self._seed,
                "fail_fast": self._fail_fast,
                "waves": str(self._waves_folder),
            }
        )
        with (folder / _LOG_FILE).open("wb") as log:
            process = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self._running.add(process)
        try:
            status = process.wait(0 if self._stopped else deadline_s)
        except subprocess.TimeoutExpired:
            return [f"not finished at its deadline of {deadline_s:g} s"]
        finally:
            process.kill()
            process.wait()
            self._running.discard(process)
        if status:
            return [f"its process ended with status {status}"]
        return cocotb_failures(folder) if case.top else []

    def prepare(
        self, case: Case, folder: Path, vcd: Path | None
    ) -> tuple[list[str], dict[str, str]]:
        """Build the case in `folder`, and give the command and environment that run it."""
        if case.top is None:
            return [sys.executable, "-m", worker.__name__], python_environment()
        simulation = folder / "sim.vvp"
        sources = [*rtl_sources(), *case.top.sources]
        compile_verilog(sources, case.top.module, simulation, parameters=case.top.parameters)
        # vvp refuses a dump path that is not plain ASCII, as a home folder may well be.
        plusargs = [f"+vcd=../../waves/{vcd.name}"] if vcd else []
        environment = cocotb_environment(case.top.module, COCOTB_ENTRY, self._seed)
        return vvp_command(simulation, *plusargs), environment
