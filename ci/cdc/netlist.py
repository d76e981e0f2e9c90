"""A design as single-bit gates and flip-flops, under the names that its Verilog gave them."""

import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ci.steps import StepError
from ci.synth.yosys import run_yosys, top_module

# Registers are labelled while each still drives the wire that declared it. Nothing is merged or
# retimed, and no enable is inferred, so all that a flip-flop samples reaches its D input.
_SCRIPT = """
proc
setattr -set register 1 t:$*dff* %co:+[Q] w:* %i
flatten; memory -nordff; techmap
opt_expr -fine; opt_clean; opt_expr; opt_clean
write_json gates.json
"""
_WIRE_LIKE = ("$_NOT_", "$_BUF_")

Net = int | str  # Yosys numbers the nets, and spells a constant as "0", "1", "x" or "z".


@dataclass(frozen=True)
class FlipFlop:
    clock: Net  # Both edges of a clock are one domain.
    d: Net
    q: Net
    resets: tuple[Net, ...]  # Every asynchronous input.
    marked: bool  # As a stage of a synchronizer.


class GateNetlist:
    def __init__(self, read: str, folder: Path) -> None:
        run_yosys("gates", read + _SCRIPT, folder)
        top = top_module(json.loads((folder / "gates.json").read_text()))
        self._gates: dict[Net, tuple[str, list[Net]]] = {}
        self._cones: dict[Net, frozenset[Net]] = {}
        self.loads = Counter(net for port in top["ports"].values() for net in port["bits"])
        registers = []
        for cell in top["cells"].values():
            pins, directions = cell["connections"], cell["port_directions"]
            inputs = [net for pin in pins if directions[pin] == "input" for net in pins[pin]]
            self.loads.update(inputs)
            if "DFF" in cell["type"] and cell["type"].startswith("$_"):
                registers.append({pin: nets[0] for pin, nets in pins.items()})
            elif "Q" in pins and cell["type"].startswith("$"):
                raise StepError("the design has a latch, which this check cannot follow")
            elif cell["type"].startswith("$"):  # A vendor cell's outputs count as pins.
                self._gates |= dict.fromkeys(pins["Y"], (cell["type"], inputs))
        self._names = _best_names(top)
        for net, name in list(self._names.items()):
            if self.name(self.through_inverters(net)).startswith("$"):  # Yosys made that name up.
                self._names[self.through_inverters(net)] = name
        marked = {
            net
            for wire in top["netnames"].values()
            if wire["attributes"].get("ASYNC_REG", "").upper() == "TRUE"
            for net in wire["bits"]
        }
        self.flip_flops = {
            pins["Q"]: FlipFlop(
                self.through_inverters(pins["C"]),
                pins["D"],
                pins["Q"],
                tuple(net for pin, net in pins.items() if pin not in ("C", "D", "Q")),
                pins["Q"] in marked,
            )
            for pins in registers
        }

    def name(self, net: Net) -> str:
        """Of the whole pin, register or wire that has this bit."""
        return self._names.get(net, f"net {net}")

    def through_inverters(self, net: Net) -> Net:
        while net in self._gates and self._gates[net][0] in _WIRE_LIKE:
            net = self._gates[net][1][0]
        return net

    def is_logic(self, net: Net) -> bool:
        return self.through_inverters(net) in self._gates

    def sources(self, net: Net) -> frozenset[Net]:
        """The pins and flip-flops that reach a net through gates alone."""
        if net not in self._gates:
            return frozenset([net] if isinstance(net, int) else [])
        if net not in self._cones:
            self._cones[net] = frozenset()  # Ends a loop, which `make synth` refuses.
            self._cones[net] = frozenset().union(*map(self.sources, self._gates[net][1]))
        return self._cones[net]


def _best_names(top: dict[str, Any]) -> dict[Net, str]:
    """An input pin's name, or else a register's, or else the one highest in the hierarchy."""

    def rank(name: str) -> tuple[object, ...]:
        wire = top["netnames"][name]
        is_input = top["ports"].get(name, {}).get("direction") == "input"
        is_register = "register" in wire["attributes"]
        return wire["hide_name"], not is_input, not is_register, name.count("."), name

    worst_first = sorted(top["netnames"], key=rank, reverse=True)
    return {net: name for name in worst_first for net in top["netnames"][name]["bits"]}
