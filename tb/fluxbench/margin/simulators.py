"""Runs stimuli through a wrapped separator, under Verilator or Icarus, each from power-up.

A driver reads 64-bit words: those of each Stimulus. It writes a word for each change of the
outputs, and -1 when a stimulus has run to its end. It also repeats a word every so often, so a
file that stops growing means a design that hangs. The design's own messages are discarded.
"""

import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol

import numpy as np

from fluxbench.icarus import compile_verilog
from fluxbench.margin.design import Design
from fluxbench.margin.stimulus import TIME_SHIFT, Stimulus, Words
from fluxbench.margin.trace import Trace
from fluxbench.margin.wiring import WRAPPER, Wiring, wrapper_text
from fluxbench.tools import require_tool
from fluxbench.verilate import build_program
from fluxmodels.errors import InputError

PATIENCE_S = 10.0
_DONE = -1
_HERE = Path(__file__).parent
# vvp opens no file whose path is not plain ASCII, so a shell opens the two for it.
_WITH_OPEN_FILES = 'exec 8<"$1" 9>"$2"; shift 2; exec "$@" +stimuli=/dev/fd/8 +traces=/dev/fd/9'


class RunError(InputError):
    """The design hung, crashed or ended the simulation."""


class Simulator(Protocol):
    name: str

    def run(self, stimuli: Sequence[Stimulus]) -> list[Trace]: ...


class VerilatorSimulator:
    name = "verilator"

    def __init__(self, design: Design, wiring: Wiring, scratch: Path) -> None:
        sources = [*design.sources, _write_wrapper(wiring, scratch)]
        flags = design.verilator_flags
        self._program = build_program(sources, WRAPPER, _HERE / "driver.cpp", flags=flags)
        self._design, self._scratch = design, scratch

    def run(self, stimuli: Sequence[Stimulus]) -> list[Trace]:
        with tempfile.TemporaryDirectory(dir=self._scratch) as folder:
            given, taken = Path(folder, "stimuli"), Path(folder, "traces")
            np.concatenate([stimulus.words for stimulus in stimuli]).tofile(given)
            command = [str(self._program), str(given), str(taken)]
            return _collect(command, taken, _read_binary, stimuli, self._design)


class IcarusSimulator:
    name = "icarus"

    def __init__(self, design: Design, wiring: Wiring, scratch: Path) -> None:
        sources = [*design.sources, _write_wrapper(wiring, scratch), _HERE / "driver.v"]
        compiled = scratch / "driver.vvp"
        flags = design.icarus_flags
        compile_verilog(sources, "fluxbench_margin_driver", compiled, strict=False, flags=flags)
        self._command = [require_tool("vvp"), "-n", str(compiled), "-none"]
        self._design, self._scratch = design, scratch

    def run(self, stimuli: Sequence[Stimulus]) -> list[Trace]:
        traces = []
        for stimulus in stimuli:
            with tempfile.TemporaryDirectory(dir=self._scratch) as folder:
                given, taken = Path(folder, "stimuli"), Path(folder, "traces")
                given.write_text(stimulus.words.astype(">i8").tobytes().hex("\n", 8) + "\n")
                command = [
                    "/bin/sh",
                    "-c",
                    _WITH_OPEN_FILES,
                    "sh",
                    str(given),
                    str(taken),
                    *self._command,
                ]
                traces += _collect(command, taken, _read_hex, [stimulus], self._design)
        return traces


def _write_wrapper(wiring: Wiring, scratch: Path) -> Path:
    path = scratch / "wrapper.v"
    path.write_text(wrapper_text(wiring), encoding="utf-8")
    return path


def _read_binary(path: Path) -> Words:
    return np.fromfile(path, np.int64)


def _read_hex(path: Path) -> Words:
    whole_lines = path.read_text().rpartition("\n")[0]
    return np.frombuffer(bytes.fromhex(whole_lines), ">i8").astype(np.int64)


def _collect(
    command: list[str],
    output: Path,
    read: Callable[[Path], Words],
    stimuli: Sequence[Stimulus],
    design: Design,
) -> list[Trace]:
    output.touch()
    status = _run_while_growing(command, output, design)
    words = read(output)
    ends = np.flatnonzero(words == _DONE)
    if len(ends) < len(stimuli):
        if status:
            raise RunError(f"{design.top} stopped the simulator: {_last_words(command, design)}")
        time_us = (max(words[-1], 0) >> TIME_SHIFT) / 1e6 if len(words) else 0
        raise RunError(
            f"{design.top} called $finish or $stop about {time_us:.0f} us into a record; "
            "give the separator without its bench"
        )
    pieces = np.split(words, ends + 1)[:-1]
    return [Trace(piece[:-1], given) for piece, given in zip(pieces, stimuli, strict=True)]


def _run_while_growing(command: list[str], output: Path, design: Design) -> int:
    nothing = subprocess.DEVNULL
    # Waiting on a pipe wakes at once when the process ends; waiting on the process would poll.
    with subprocess.Popen(
        command, cwd=design.folder, stdin=nothing, stdout=nothing, stderr=subprocess.PIPE
    ) as process:
        size = 0
        try:
            while True:
                try:
                    process.communicate(timeout=PATIENCE_S)
                    return process.returncode
                except subprocess.TimeoutExpired:
                    before, size = size, output.stat().st_size
                if size == before:
                    raise RunError(
                        f"{design.top} hangs: simulated time stood still for {PATIENCE_S:g} s; "
                        "look for a loop with no end, or with no register in it"
                    )
        finally:
            process.kill()


def _last_words(command: list[str], design: Design) -> str:
    """Repeat a run that crashed, this time to hear why."""
    done = subprocess.run(
        command,
        cwd=design.folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        check=False,
    )
    lines = done.stdout[-4096:].decode(errors="replace").splitlines()
    fatal = (line for line in lines if "%Fatal" in line or "%Error" in line or "FATAL" in line)
    return next(fatal, f"exit status {done.returncode}")
