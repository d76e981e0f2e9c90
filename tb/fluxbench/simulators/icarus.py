"""Compiles Verilog with Icarus."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from fluxbench.simulators.pool import run_tool
from fluxbench.simulators.tools import require_tool
from fluxmodels.errors import InputError

_WARNING = re.compile(r"\bwarning:|^\S+:\d+:\s+: ")  # or a further line of one


class CompileError(InputError):
    """The compiler refused the sources. `output` is all that it printed."""

    def __init__(self, message: str, output: str = "") -> None:
        super().__init__(message)
        self.output = output or message


def compile_verilog(
    sources: Iterable[Path],
    top: str,
    output: Path,
    *,
    parameters: Mapping[str, int | float | str] | None = None,
    flags: Sequence[str] = (),
) -> str:
    """Build `output` for vvp, and return the warnings. The default timescale is 1 ns / 1 ps."""
    options = output.with_suffix(".f")
    options.write_text("+timescale+1ns/1ps\n")
    command = [require_tool("iverilog"), "-g2012", "-s", top, "-o", output.name, "-f", options.name]
    command += ["-Wall", "-Wno-timescale", *flags]
    command += [f"-P{top}.{name}={value}" for name, value in (parameters or {}).items()]
    command += [str(source.resolve()) for source in sources]
    done = run_tool(command, cwd=output.parent)
    printed = (done.stderr + done.stdout).strip()
    # Icarus 11 only warns of this, and would then simulate another design than was asked for.
    if unknown := re.search(r"parameter `?(\w+)`? not found in `?([\w.\[\]]*[\w\]])", printed):
        raise CompileError(f"{unknown[2]} has no parameter {unknown[1]}", printed)
    # Given a value that it cannot parse, Icarus keeps the parameter's default and exits with 0.
    if done.returncode or "<command line>: error:" in printed:
        causes = errors_first(printed)[:2]
        raise CompileError("\n".join(causes) or f"iverilog refused {top}", printed)
    return printed


def errors_first(printed: str) -> list[str]:
    """The compiler's lines, with its warnings moved to the end."""
    return sorted(printed.splitlines(), key=lambda line: bool(_WARNING.search(line)))


def icarus_version() -> str:
    version = re.search(r"version (\S+)", run_tool([require_tool("iverilog"), "-V"]).stdout)
    return version[1] if version else "of unknown version"
