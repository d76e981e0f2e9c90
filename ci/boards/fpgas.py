"""What differs between the boards: the FPGA, its tools, and the names of its cells."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ci.steps import beside_python
from fluxbench.simulators.tools import require_tool

VENDOR_CELLS = Path(__file__).with_name("vendor_cells.v")


@dataclass(frozen=True)
class FpgaBoard:
    family: str
    osc_mhz: float
    parameters: Mapping[str, int]  # Of every board top.
    find_tool: Callable[[str], str | Path]
    nextpnr: Sequence[str]  # Writes routed.txt.
    constraints: str  # The suffix of their file, and nextpnr's flag for it.
    packer: Sequence[str]  # Reads routed.txt.
    bitstream: str
    logic_cell: str
    global_buffer: tuple[str, str, str]  # The cell, its input and its output.


BOARDS = {
    "hx8k": FpgaBoard(
        family="ice40",
        osc_mhz=12,
        parameters={"ECP5": 0},
        find_tool=require_tool,
        nextpnr=("nextpnr-ice40", "--hx8k", "--package=ct256", "--asc=routed.txt"),
        constraints="pcf",
        packer=("icepack", "routed.txt"),
        bitstream="bin",
        logic_cell="ICESTORM_LC",
        global_buffer=("SB_GB", "USER_SIGNAL_TO_GLOBAL_BUFFER", "GLOBAL_BUFFER_OUTPUT"),
    ),
    # Neither Debian 12 nor conda-forge has the ECP5's tools, so these are YoWASP's.
    "ulx3s": FpgaBoard(
        family="ecp5",
        osc_mhz=25,
        parameters={"ECP5": 1},
        find_tool=lambda name: beside_python(f"yowasp-{name}"),
        nextpnr=("nextpnr-ecp5", "--package=CABGA381", "--speed=6", "--textcfg=routed.txt"),
        constraints="lpf",
        packer=("ecppack", "--compress", "routed.txt"),
        bitstream="bit",
        logic_cell="TRELLIS_COMB",
        global_buffer=("DCCA", "CLKI", "CLKO"),
    ),
}
