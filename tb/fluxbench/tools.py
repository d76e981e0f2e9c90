"""Outside programs and the machine that they run on."""

import os
import shutil

from fluxmodels.errors import InputError

# Program: Debian package, Homebrew formula.
_PACKAGES = {"iverilog": ("iverilog", "icarus-verilog"), "vvp": ("iverilog", "icarus-verilog")}


class MissingToolError(InputError):
    """A program that the command needs is not installed."""


def require_tool(name: str) -> str:
    """The path of the program, or an error that says how to install it."""
    path = shutil.which(name)
    if path is None:
        debian, homebrew = _PACKAGES.get(name, (name, name))
        raise MissingToolError(
            f"{name} is not on the PATH: "
            f"install it with `sudo apt-get install {debian}` or `brew install {homebrew}`"
        )
    return path


def core_count() -> int:
    """The cores that this process may use, which in a container can be fewer than the host's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
