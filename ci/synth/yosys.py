"""Verilog to FPGA cells, refusing a latch or a combinational loop on the way."""

import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ci.steps import StepError, run_logged
from fluxbench.simulators.tools import require_tool

CELLS_FILE = "cells.json"
NETLIST_FILE = "netlist.v"
BOARD_FLAG = "-DFLUXBENCH_BOARD"  # Without it, the files of rtl/boards are empty.
_VENDOR_CELLS = {"ice40": "+/ice40/cells_sim.v", "ecp5": "+/ecp5/cells_bb.v"}

# The checks come before mapping, which would build a latch out of a LUT, and work on single
# gates, because a loop through a word is none if its bits differ.
_CHECK = """
proc
select -set latches t:$dlatch t:$adlatch t:$dlatchsr t:$sr
tee -o latches.txt select -list @latches %co:+[Q] w:* %i
flatten; tribuf; techmap; opt_clean
tee -o structure.txt check
"""
_MAP = f"""
synth_ice40 -json {CELLS_FILE}
splitnets; opt_clean -purge
write_verilog -noattr {NETLIST_FILE}
"""


def read_design(
    top: str, sources: Sequence[Path], parameters: Mapping[str, int], folder: Path, family: str = ""
) -> str:
    """The start of a script to run in `folder`. With a `family`, its cells may be instantiated."""
    # Copies, because cells are named after their files, and the names steer the placer.
    for source in sources:
        shutil.copy(source, folder)
    overrides = "".join(f" -chparam {name} {value}" for name, value in parameters.items())
    lines = [f"read_verilog -lib {_VENDOR_CELLS[family]}"] if family else []
    lines += [
        f"read_verilog -defer {BOARD_FLAG} {' '.join(source.name for source in sources)}",
        f"hierarchy -check -top {top}{overrides}",
    ]
    return "".join(f"{line}\n" for line in lines)


def synthesize(read: str, folder: Path, mapping: str = _MAP) -> None:
    """Leave the cells in `folder`: by default as JSON for nextpnr and as Verilog for Icarus."""
    run_yosys("check", read + _CHECK, folder)
    if latches := (folder / "latches.txt").read_text().split():
        raise StepError(f"a latch holds {', '.join(latches)}")
    if faults := re.findall(r"^Warning: (.*?):?$", (folder / "structure.txt").read_text(), re.M):
        raise StepError(f"{faults[0]}; see {folder / 'structure.txt'}")
    run_yosys("synth", read + mapping, folder)


def cell_models(folder: Path) -> str:
    """Yosys's Verilog for the iCE40 cells, from where the run in `folder` read it."""
    log = (folder / "synth.log").read_text()
    return Path(re.findall(r"frontend: (.*ice40/cells_sim\.v)", log)[0]).read_text()


def top_module(netlist: dict[str, Any]) -> dict[str, Any]:
    """Of a netlist in Yosys's JSON, which nextpnr writes too."""
    return next(module for module in netlist["modules"].values() if "top" in module["attributes"])


def run_yosys(name: str, script: str, folder: Path) -> None:
    (folder / f"{name}.ys").write_text(script)
    run_logged([require_tool("yosys"), "-s", f"{name}.ys"], folder, folder / f"{name}.log")
