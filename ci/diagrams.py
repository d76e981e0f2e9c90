"""Redraws the manual's timing diagrams from the simulation."""

import shutil
import sys
import tempfile
from pathlib import Path

from ci.steps import ROOT
from fluxbench.benches import CATALOGUE
from fluxbench.runner.launch import Launcher
from fluxbench.simulators.tools import core_count

FOLDER = ROOT / "docs" / "diagrams"


def draw(folder: Path) -> list[Path]:
    """Run the cases that have diagrams, and return the SVG files that they leave."""
    every = CATALOGUE.select([], regression=True)
    cases = [case for case in every if case.waves and case.waves.diagrams]
    for result in Launcher(folder, seed=1).run_all(cases, core_count()):
        if result.problems:
            sys.exit("\n".join([f"{result.case} failed", *result.problems]))
    return sorted(folder.glob("waves/*.svg"))


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for svg in draw(Path(scratch)):
            print(shutil.copy(svg, FOLDER))
