"""Outside programs and the machine that they run on."""

import os
import shutil
import sys
from pathlib import Path

from fluxmodels.errors import InputError

# Program: Debian package, Homebrew formula.
_PACKAGES = {"iverilog": ("iverilog", "icarus-verilog"), "vvp": ("iverilog", "icarus-verilog")}


class MissingToolError(InputError):
    """A program that the command needs is not installed."""


def set_up_folder() -> str:
    """Where ci/setup.sh puts programs from conda-forge, unless FLUXBENCH_TOOLS names another."""
    return os.environ.get("FLUXBENCH_TOOLS") or str(Path(sys.prefix, "tools", "bin"))


def find_tools(name: str) -> list[str]:
    """Every copy of a program: those on the PATH in their order, then the one from set-up."""
    folders = [*os.get_exec_path(), set_up_folder()]
    found = (shutil.which(name, path=folder) for folder in folders)
    return [str(Path(path).absolute()) for path in found if path]


def require_tool(name: str) -> str:
    """The path of the program, or an error that says how to install it."""
    if found := find_tools(name):
        return found[0]
    raise MissingToolError(how_to_install(name))


def how_to_install(name: str) -> str:
    debian, homebrew = _PACKAGES.get(name, (name, name))
    return (
        f"{name} is not on the PATH: "
        f"install it with `sudo apt-get install {debian}` or `brew install {homebrew}`"
    )


def core_count() -> int:
    """The cores that this process may use, which in a container can be fewer than the host's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
