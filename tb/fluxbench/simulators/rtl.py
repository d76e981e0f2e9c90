"""Where the RTL is, and its one source list."""

import os
from pathlib import Path


def rtl_folder() -> Path:
    """The wheel's copy, or the checkout's. `FLUXBENCH_RTL` swaps in a mutant or a netlist."""
    if other := os.environ.get("FLUXBENCH_RTL"):
        return Path(other).resolve()
    package = Path(__file__).resolve().parents[1]
    shipped = package / "rtl"
    return shipped if shipped.is_dir() else package.parents[1] / "rtl"


def rtl_sources(*folders: str) -> list[Path]:
    """The files of rtl/sources.f: all of them, or those in the named folders."""
    root = rtl_folder()
    names = (root / "sources.f").read_text().split()
    return [root / name for name in names if not folders or Path(name).parts[0] in folders]
