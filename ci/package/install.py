"""Installs fluxbench in a new virtual environment, and uses it from a folder of its own."""

import json
import os
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ci.steps import ROOT, StepError, run_logged

_MAKE_TRACK = ROOT / "examples" / "make_track.py"
_ITS_SECTORS = b"".join(f"This is sector {r}".encode().ljust(512) for r in range(1, 10))
# Any of these could lead a command back to the checkout.
_LEAKS = ("PYTHON", "FLUXBENCH_", "VIRTUAL_ENV", "VERILATOR_")


def install_and_use(requirement: str, sim_words: Sequence[str], logs: Path) -> str:
    with tempfile.TemporaryDirectory(prefix="fluxbench-") as scratch:
        user = _User(Path(scratch).resolve(), logs)
        user.install(requirement)
        user.check_sources()
        rows = user.simulate(sim_words)
        user.decode()
    return f"`sim {' '.join(sim_words)}` passed {rows} rows; `decode` read a track"


class _User:
    def __init__(self, home: Path, logs: Path) -> None:
        self._home = home
        self._logs = logs
        self._venv = home / "venv"
        self._work = home / "any folder"
        self._work.mkdir()
        self._environment = {k: v for k, v in os.environ.items() if not k.startswith(_LEAKS)}

    def install(self, requirement: str) -> None:
        run_logged([sys.executable, "-m", "venv", self._venv], self._work, self._logs / "venv.log")
        pins = shutil.copy(ROOT / "ci" / "constraints.txt", self._home)
        self._run("install", "pip", "install", "--no-compile", "--constraint", pins, requirement)
        # From here on an empty cache, so that the decoder is built from the installed files.
        self._environment["XDG_CACHE_HOME"] = str(self._home / "cache")

    def check_sources(self) -> None:
        paths = [Path(line) for line in self._run("sources", "fluxbench", "sources").splitlines()]
        if not paths or not all(p.is_file() and p.is_relative_to(self._venv) for p in paths):
            raise StepError(f"the RTL is not the installed one; see {self._logs / 'sources.log'}")

    def simulate(self, words: Sequence[str]) -> int:
        self._run("sim", "fluxbench", "sim", *words)
        rows = json.loads((self._work / "build" / "conformance.json").read_text())["rows"]
        passed = sum(row["status"] == "pass" for row in rows)
        if not passed:
            raise StepError(f"no row passed; see {self._logs / 'sim.log'}")
        return passed

    def decode(self) -> None:
        self._run("track", "python", shutil.copy(_MAKE_TRACK, self._home), "track.scp")
        for simulator in ("verilator", "icarus"):
            step, image = f"decode_{simulator}", f"{simulator}.img"
            self._run(step, "fluxbench", "decode", "track.scp", "-o", image, "--sim", simulator)
            if (self._work / image).read_bytes() != _ITS_SECTORS:
                raise StepError(f"decode under {simulator} gave other bytes than were written")

    def _run(self, step: str, program: str, *arguments: str | Path) -> str:
        command = [self._venv / "bin" / program, *arguments]
        log = self._logs / f"{step}.log"
        return run_logged(command, self._work, log, environment=self._environment)
