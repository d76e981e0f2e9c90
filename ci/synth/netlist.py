"""Runs cases of the regression with a netlist in place of the RTL."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from ci.steps import run_logged
from ci.synth.yosys import NETLIST_FILE, cell_models

_MODELS_FILE = "ice40_cells.v"
# Icarus 11 cannot read the default values that the models give their ports.
_BEFORE_MODELS = "`define NO_ICE40_DEFAULT_ASSIGNMENTS\n"
# Yosys leaves a three-state driver for nextpnr to put in its pad.
_AFTER_MODELS = r"""
`timescale 1ns / 1ps
module \$_TBUF_ (input A, input E, output Y);
  assign Y = E ? A : 1'bz;
endmodule
"""


def run_cases(cases: Sequence[str], folder: Path) -> None:
    (folder / _MODELS_FILE).write_text(_BEFORE_MODELS + cell_models(folder) + _AFTER_MODELS)
    (folder / "sources.f").write_text(f"{_MODELS_FILE}\n{NETLIST_FILE}\n")
    run_logged(
        [sys.executable, "-m", "fluxbench", "sim", *cases, "--jobs", "1", "--out", "sim"],
        folder,
        folder / "sim.log",
        environment=os.environ | {"FLUXBENCH_RTL": str(folder)},
    )
