"""Places and routes the cells, and judges the figures that come out."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from ci.steps import run_logged
from ci.synth.builds import SynthesisBuild
from ci.synth.yosys import CELLS_FILE
from fluxbench.simulators.tools import require_tool

_DEVICE = ("--hx8k", "--package", "ct256")


@dataclass(frozen=True)
class PlacedFigures:
    logic_cells: int
    clocks_mhz: dict[str, float]


def place_and_route(build: SynthesisBuild, folder: Path, seed: int) -> PlacedFigures:
    command = [require_tool("nextpnr-ice40"), *_DEVICE, "--json", CELLS_FILE, "--seed", str(seed)]
    # nextpnr would hold every clock to the one rate, so `misses` judges them instead.
    command += ["--freq", str(build.least_mhz), "--timing-allow-fail", "--report", "report.json"]
    run_logged(command, folder, folder / "nextpnr.log")
    report = json.loads((folder / "report.json").read_text())
    return PlacedFigures(
        report["utilization"]["ICESTORM_LC"]["used"],
        {_without_buffers(net): rate["achieved"] for net, rate in report["fmax"].items()},
    )


def misses(build: SynthesisBuild, figures: PlacedFigures) -> list[str]:
    found = []
    if build.most_cells is not None and figures.logic_cells > build.most_cells:
        found.append(f"{figures.logic_cells} logic cells are more than {build.most_cells}")
    if build.clock not in figures.clocks_mhz:
        found.append(f"nextpnr timed no clock named {build.clock}")
    for clock, mhz in figures.clocks_mhz.items():
        least_mhz = build.least_mhz if clock == build.clock else build.others_mhz
        if mhz < least_mhz:
            found.append(f"{clock} reaches {mhz:.1f} MHz, not {least_mhz:g}")
    return found


def _without_buffers(net: str) -> str:
    return re.sub(r"_?\$.*", "", net)
