"""A design under Verilator or Icarus, driven by a compiled harness and not by cocotb.

A harness is a pair of files that do the same thing: NAME.cpp for Verilator, and NAME.v, which holds
the module NAME, for Icarus. It reads a request from one pipe and writes the reply to another. Both
are 64-bit words: binary under Verilator, and lines of hex under Icarus. A request starts with its
length, and a reply ends with -1.
"""

import os
import selectors
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TypeVar

import numpy as np
from numpy.typing import NDArray

from fluxbench.simulators.icarus import CompileError, compile_verilog
from fluxbench.simulators.pool import started
from fluxbench.simulators.tools import MissingToolError, require_tool
from fluxbench.simulators.verilator import NoVerilatorError, build_program
from fluxmodels.errors import InputError

SIMULATORS = ("verilator", "icarus")
Words = NDArray[np.int64]
_Built = TypeVar("_Built")
_PIPES = Path(__file__).with_name("fluxbench_pipes.v")


class NoReplyError(InputError):
    """The simulator ended, or hangs if `status` is None. `words` is the reply as far as it came."""

    def __init__(self, status: int | None, words: Words) -> None:
        super().__init__(f"the simulator stopped with status {status}")
        self.status, self.words = status, words

    def __reduce__(self) -> tuple[type, tuple[int | None, Words]]:
        return NoReplyError, (self.status, self.words)


@dataclass(frozen=True)
class Program:
    """A design and its harness, compiled. It can be sent to another process and started there."""

    simulator: str
    command: tuple[str, ...]

    @contextmanager
    def start(
        self,
        *,
        folder: Path | None = None,
        patience_s: float | None = None,
        messages: IO[bytes] | int = subprocess.DEVNULL,
    ) -> Iterator[Callable[[Words], Words]]:
        """Gives the function from request to reply. `patience_s` of silence counts as a hang."""
        with ExitStack() as ours, ExitStack() as theirs:
            (its_input, requests), (replies, its_output) = os.pipe(), os.pipe()
            for stack, ends in ((ours, (requests, replies)), (theirs, (its_input, its_output))):
                for end in ends:
                    stack.callback(os.close, end)
            os.set_blocking(requests, False)
            pipes = [f"+requests=/dev/fd/{its_input}", f"+replies=/dev/fd/{its_output}"]
            with started(
                [*self.command, *pipes],
                cwd=folder,
                pass_fds=(its_input, its_output),
                stdout=messages,
                stderr=messages,
            ) as process:
                theirs.close()
                yield lambda words: self._exchange(words, process, requests, replies, patience_s)

    def _exchange(
        self,
        request: Words,
        process: subprocess.Popen[bytes],
        requests: int,
        replies: int,
        patience_s: float | None,
    ) -> Words:
        unsent = memoryview(self._encode(np.concatenate([[len(request)], request])))
        reply, end = bytearray(), self._encode(np.array([-1]))
        # A harness may reply before it has read all, so neither pipe is waited on alone.
        with selectors.PollSelector() as selector:
            selector.register(requests, selectors.EVENT_WRITE)
            selector.register(replies, selectors.EVENT_READ)
            while len(reply) % len(end) or not reply.endswith(end):
                ready = [key.fd for key, _ in selector.select(patience_s)]
                if not ready:
                    raise NoReplyError(None, self._decode(reply))
                if requests in ready:
                    with suppress(BrokenPipeError):
                        unsent = unsent[os.write(requests, unsent) :]
                    if not unsent:
                        selector.unregister(requests)
                if replies in ready:
                    if not (more := os.read(replies, 1 << 16)):
                        raise NoReplyError(process.wait(), self._decode(reply))
                    reply += more
        return self._decode(reply)[:-1]

    def _encode(self, words: Words) -> bytes:
        if self.simulator == "verilator":
            return words.astype(np.int64).tobytes()
        return words.astype(">i8").tobytes().hex("\n", 8).encode() + b"\n"

    def _decode(self, reply: bytearray) -> Words:
        if self.simulator == "verilator":
            return np.frombuffer(reply, np.int64, len(reply) // 8)
        try:
            whole_lines = bytes.fromhex(reply.rpartition(b"\n")[0].decode())
        except ValueError:
            raise InputError("the design gave unknown bits (X or Z) under Icarus") from None
        return np.frombuffer(whole_lines, ">i8").astype(np.int64)


def build(
    simulator: str,
    sources: Sequence[Path],
    top: str,
    harness: Path,
    scratch: Path,
    flags: Sequence[str] = (),
) -> Program:
    """`harness` is the pair's path with no suffix. `scratch` must outlive the program."""
    if simulator == "verilator":
        program = build_program(sources, top, harness.with_suffix(".cpp"), flags=flags)
        return Program(simulator, (str(program),))
    compiled = scratch / f"{harness.name}.vvp"
    sources = [*sources, _PIPES, harness.with_suffix(".v")]
    compile_verilog(sources, harness.name, compiled, flags=flags)
    return Program(simulator, (require_tool("vvp"), "-n", str(compiled), "-none"))


def with_fallback(
    chosen: str | None, attempt: Callable[[str], _Built], *also: type[InputError]
) -> tuple[_Built, str | None]:
    """`attempt` on the chosen simulator, or else on Verilator and then on Icarus.

    Also returns why Verilator was given up: it is missing, or raised one of `also`.
    """
    if chosen not in (None, *SIMULATORS):
        raise InputError(f"unknown simulator {chosen!r}; it must be verilator or icarus")
    reasons: tuple[type[InputError], ...] = (NoVerilatorError, *also)
    try:
        return attempt(chosen or "verilator"), None
    except reasons as error:
        if chosen:
            raise
        try:
            return attempt("icarus"), str(error)
        except (CompileError, MissingToolError) as second:
            if isinstance(error, CompileError):
                raise error from None
            if isinstance(second, MissingToolError):
                raise MissingToolError(f"{error}\n{second}") from None
            raise
