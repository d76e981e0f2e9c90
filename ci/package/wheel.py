"""Builds the wheel, and checks that it leaves nothing out."""

import sys
import zipfile
from pathlib import Path

from ci.steps import ROOT, StepError, run_logged

# A folder of the checkout, and its place in the wheel.
_SHIPPED = {"models/fluxmodels": "fluxmodels", "tb/fluxbench": "fluxbench", "rtl": "fluxbench/rtl"}


def build_wheel(folder: Path) -> Path:
    wanted = shipped_files()
    command = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir=.", str(ROOT)]
    run_logged(command, folder, folder / "build.log")
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        missing = sorted(wanted - set(archive.namelist()))
    if missing:
        raise StepError(f"{wheel} lacks {', '.join(missing)}")
    return wheel


def shipped_files() -> set[str]:
    """Every file of the two packages and the RTL, by its name in the wheel."""
    return {
        f"{place}/{path.relative_to(ROOT / folder).as_posix()}"
        for folder, place in _SHIPPED.items()
        for path in (ROOT / folder).rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.parts
    }
