"""Builds the controller under Icarus and runs bench.py, in ./sim_build. Exits 1 on a failure."""

import sys
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

TOP = "floppy_controller"

if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(
        sources=sorted(Path(__file__).parent.glob("*.v")),
        hdl_toplevel=TOP,
        timescale=("1ns", "1ps"),
        always=True,
    )
    # The runner returns as usual after a failure, so the results must be read.
    tests, failures = get_results(runner.test("bench", TOP))
    sys.exit(1 if failures or not tests else 0)
