"""Verilog to iCE40 cells, refusing a latch or a combinational loop on the way."""

import re
import shutil
from pathlib import Path

from ci.steps import StepError, run_logged
from ci.synth.builds import SynthesisBuild
from fluxbench.simulators.tools import require_tool

CELLS_FILE = "cells.json"
NETLIST_FILE = "netlist.v"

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


def synthesize(build: SynthesisBuild, folder: Path) -> None:
    """Leave the cells in `folder`, as JSON for nextpnr and as Verilog for a simulator."""
    # Copies, because cells are named after their files, and the names steer the placer.
    for source in build.sources:
        shutil.copy(source, folder)
    overrides = "".join(f" -chparam {name} {value}" for name, value in build.parameters.items())
    read = (
        f"read_verilog -defer {' '.join(source.name for source in build.sources)}\n"
        f"hierarchy -check -top {build.top}{overrides}\n"
    )
    _run("check", read + _CHECK, folder)
    if latches := (folder / "latches.txt").read_text().split():
        raise StepError(f"a latch holds {', '.join(latches)}")
    if faults := re.findall(r"^Warning: (.*?):?$", (folder / "structure.txt").read_text(), re.M):
        raise StepError(f"{faults[0]}; see {folder / 'structure.txt'}")
    _run("synth", read + _MAP, folder)


def cell_models(folder: Path) -> str:
    """Yosys's Verilog for the iCE40 cells, from where the run in `folder` read it."""
    log = (folder / "synth.log").read_text()
    return Path(re.findall(r"frontend: (.*ice40/cells_sim\.v)", log)[0]).read_text()


def _run(name: str, script: str, folder: Path) -> None:
    (folder / f"{name}.ys").write_text(script)
    run_logged([require_tool("yosys"), "-s", f"{name}.ys"], folder, folder / f"{name}.log")
