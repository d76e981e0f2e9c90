"""The RTL under Verilator or Icarus, behind one call that gives the same bits from either."""

import ctypes
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fluxbench.icarus import compile_verilog
from fluxbench.sources import rtl_sources
from fluxbench.tools import MissingToolError, require_tool
from fluxbench.verilate import NoVerilatorError, build_library
from fluxmodels.errors import InputError

SIMULATORS = ("verilator", "icarus")
STEPS_PER_CLOCK = 64
_HARNESS = Path(__file__).with_name("harness")


class Request(NamedTuple):
    """Reset the RTL, raise the gate, and play `pulses`, which are times in steps.

    It gives up at `hunt_clocks` if nothing has been delivered, and otherwise stops at
    `last_clock` or after `wanted` bits. No request depends on an earlier one.
    """

    controls: int
    pulses: NDArray[np.int32]
    hunt_clocks: int
    last_clock: int
    wanted: int


# A row for each bit delivered: its clock, and the `bit_record` of decode_reader.v.
Play = Callable[[Request], NDArray[np.int32]]


@dataclass(frozen=True)
class Simulator:
    """The compiled RTL. It can be sent to another process, and started there."""

    name: str
    program: Path
    fallback_reason: str | None = None

    def start(self) -> AbstractContextManager[Play]:
        return (_start_icarus if self.name == "icarus" else _start_verilator)(self.program)


@contextmanager
def compiled(name: str | None = None) -> Iterator[Simulator]:
    """The simulator of that name; with none, Verilator if it can build, and otherwise Icarus."""
    if name not in (None, *SIMULATORS):
        raise InputError(f"unknown simulator {name!r}; there are {' and '.join(SIMULATORS)}")
    sources = [*rtl_sources("dpll", "am9582"), _HARNESS / "decode_reader.v"]
    reason = None
    if name != "icarus":
        try:
            library = build_library(sources, "decode_reader", _HARNESS / "verilator_harness.cpp")
        except NoVerilatorError as error:
            if name:
                raise
            reason = str(error)
        else:
            yield Simulator("verilator", library)
            return
    with tempfile.TemporaryDirectory(prefix="fluxbench-") as folder:
        program = Path(folder, "decode.vvp")
        try:
            compile_verilog([*sources, _HARNESS / "icarus_harness.v"], "icarus_harness", program)
            require_tool("vvp")
        except MissingToolError as error:
            raise MissingToolError("\n".join(filter(None, [reason, str(error)]))) from error
        yield Simulator("icarus", program, reason)


@contextmanager
def _start_verilator(library: Path) -> Iterator[Play]:
    function = ctypes.CDLL(str(library)).play
    function.argtypes = [ctypes.c_uint64, ctypes.c_void_p, *[ctypes.c_int] * 4, ctypes.c_void_p]

    def play(request: Request) -> NDArray[np.int32]:
        controls, pulses, *limits = request
        bits = np.empty((request.wanted, 2), np.int32)
        return bits[
            : function(controls, pulses.ctypes.data, len(pulses), *limits, bits.ctypes.data)
        ]

    yield play


@contextmanager
def _start_icarus(program: Path) -> Iterator[Play]:
    command = [require_tool("vvp"), "-n", str(program)]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def play(request: Request) -> NDArray[np.int32]:
        assert process.stdin and process.stdout
        controls, pulses, *limits = request
        with suppress(BrokenPipeError):
            print(controls, len(pulses), *limits, *pulses.tolist(), file=process.stdin, flush=True)
        answer = process.stdout.readline()
        if not answer.endswith("\n") or not all(map(str.isdigit, answer.split())):
            raise InputError(f"vvp stopped, or gave unknown bits: {answer[:60].strip()!r}")
        return np.array(answer.split(), np.int32).reshape(-1, 2)

    try:
        yield play
    finally:
        process.kill()
        process.communicate()
