"""Places and routes the cells, and judges the figures that come out."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from ci.steps import run_logged
from ci.synth.designs import Design
from ci.synth.yosys import CELLS_FILE
from fluxbench.simulators.tools import require_tool

_DEVICE = ("--hx8k", "--package", "ct256")


@dataclass(frozen=True)
class Figures:
    logic_cells: int
    clocks_mhz: dict[str, float]


def place_and_route(design: Design, folder: Path, seed: int) -> Figures:
    command = [require_tool("nextpnr-ice40"), *_DEVICE, "--json", CELLS_FILE, "--seed", str(seed)]
    # nextpnr would hold every clock to the one rate, so `misses` judges them instead.
    command += ["--freq", str(design.least_mhz), "--timing-allow-fail", "--report", "report.json"]
    run_logged(command, folder, folder / "nextpnr.log")
    report = json.loads((folder / "report.json").read_text())
    return Figures(
        report["utilization"]["ICESTORM_LC"]["used"],
        {_without_buffers(net): rate["achieved"] for net, rate in report["fmax"].items()},
    )


def misses(design: Design, figures: Figures) -> list[str]:
    found = []
    if design.most_cells is not None and figures.logic_cells > design.most_cells:
        found.append(f"{figures.logic_cells} logic cells are more than {design.most_cells}")
    if design.clock not in figures.clocks_mhz:
        found.append(f"nextpnr timed no clock named {design.clock}")
    for clock, mhz in figures.clocks_mhz.items():
        least_mhz = design.least_mhz if clock == design.clock else design.others_mhz
        if mhz < least_mhz:
            found.append(f"{clock} reaches {mhz:.1f} MHz, not {least_mhz:g}")
    return found


def _without_buffers(net: str) -> str:
    return re.sub(r"_?\$.*", "", net)
