"""Puts clocks on global nets, and checks the routed design for any that are not.

On ordinary routing a clock can reach two flip-flops so far apart in time that the second misses
its hold time. A clock with a single flip-flop has no such pair, and needs no global net.
"""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

from ci.boards.fpgas import FpgaBoard
from ci.steps import StepError
from ci.synth.yosys import top_module

_CLOCK_PORTS = {"ICESTORM_LC": "CLK", "TRELLIS_FF": "CLK", "SB_DFF": "C"}
_PLL_OUTPUTS = ("PLLOUTGLOBAL", "CDIVX")  # nextpnr makes these global itself.


def buffer_clocks(cells_file: Path, board: FpgaBoard) -> None:
    """Left to itself, nextpnr gives no global net to a clock with few flip-flops."""
    design = json.loads(cells_file.read_text())
    top = top_module(design)
    kind, source, output = board.global_buffer
    spare = max(b for w in top["netnames"].values() for b in w["bits"] if isinstance(b, int))
    from_pll = _nets_at(top, *_PLL_OUTPUTS)
    for net, loads in _clock_loads(top).items():
        if len(loads) > 1 and net not in from_pll:
            spare += 1
            name = f"{_net_name(top, net)}$global"
            top["netnames"][name] = {"bits": [spare], "attributes": {}}
            top["cells"][f"{name}_buffer"] = {
                "type": kind,
                "port_directions": {source: "input", output: "output"},
                "connections": {source: [net], output: [spare]},
            }
            for load in loads:
                load[0] = spare
    cells_file.write_text(json.dumps(design))


def check_clock_nets(top: dict[str, Any], board: FpgaBoard) -> str:
    global_nets = _nets_at(top, board.global_buffer[2])
    clocks = _clock_loads(top)
    if not clocks:
        raise StepError("the routed design has no flip-flop")
    local = {net: loads for net, loads in clocks.items() if net not in global_nets}
    for net, loads in local.items():
        if len(loads) > 1:
            raise StepError(
                f"{_net_name(top, net)} clocks {len(loads)} flip-flops off a global net"
            )
    return f"{len(clocks) - len(local)} clocks on global nets, {len(local)} with one flip-flop"


def _nets_at(top: dict[str, Any], *ports: str) -> set[int]:
    cells = top["cells"].values()
    return {net for cell in cells for port in ports for net in cell["connections"].get(port, [])}


def _clock_loads(top: dict[str, Any]) -> dict[int, list[list[int]]]:
    """For each clock net, the connections of the flip-flops that it clocks."""
    loads = defaultdict(list)
    for cell in top["cells"].values():
        for kind, port in _CLOCK_PORTS.items():
            if cell["type"].startswith(kind) and (nets := cell["connections"].get(port)):
                loads[nets[0]].append(nets)
    return loads


def _net_name(top: dict[str, Any], net: int) -> str:
    names = (name for name, wire in top["netnames"].items() if wire["bits"] == [net])
    return min(names, key=lambda name: (name.count("."), len(name)), default=f"net{net}")
