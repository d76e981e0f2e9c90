"""Compiles Verilog with Icarus."""

import subprocess
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from fluxbench.tools import require_tool
from fluxmodels.errors import InputError


class CompileError(InputError):
    """The compiler refused the sources. The message holds its own words."""


def compile_verilog(
    sources: Iterable[Path],
    top: str,
    output: Path,
    *,
    parameters: Mapping[str, int | float | str] | None = None,
    flags: Sequence[str] = (),
    strict: bool = True,
) -> None:
    """Build `output` for vvp. A file with no `timescale gets 1 ns / 1 ps.

    With `strict` a warning is an error too, because a misspelt parameter only warns.
    """
    options = output.with_suffix(".f")
    options.write_text("+timescale+1ns/1ps\n")
    command = [require_tool("iverilog"), "-g2012", "-s", top, "-o", output.name, "-f", options.name]
    command += flags
    if strict:
        command += ["-Wall", "-Wno-timescale"]
    command += [f"-P{top}.{name}={value}" for name, value in (parameters or {}).items()]
    command += [str(source.resolve()) for source in sources]
    done = subprocess.run(
        command, cwd=output.parent, capture_output=True, text=True, errors="replace", check=False
    )
    complaints = (done.stderr + done.stdout).strip().splitlines()
    if done.returncode or (strict and complaints):
        errors = [line for line in complaints if "error" in line]
        raise CompileError("\n".join((errors or complaints)[:2]) or f"iverilog refused {top}")
