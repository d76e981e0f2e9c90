"""Finds each signal that enters a clock domain from a pin or another domain, and says how."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from ci.cdc.netlist import FlipFlop, GateNetlist, Net


class CrossingKind(StrEnum):
    SYNCHRONIZED = "synchronized"
    DATA = "data"  # Sampled with no synchronizer.
    BYPASS = "bypass"  # The same, though the domain also has the signal through a synchronizer.
    LOGIC = "logic"  # A synchronizer with gates in front, whose glitches it can take.
    BUS = "bus"  # Bits of one word, each synchronized, which may arrive a cycle apart.
    RESET = "reset"  # An asynchronous reset that another domain releases.


class Crossing(NamedTuple):
    clock: str
    kind: CrossingKind
    source: str
    source_clock: str
    register: str


def synchronizers(netlist: GateNetlist) -> dict[FlipFlop, FlipFlop]:
    """First stage to second: two marked flip-flops on one clock, joined by a net of their own."""
    pairs = {}
    for second in netlist.flip_flops.values():
        first = netlist.flip_flops.get(second.d)
        joined = first and first.clock == second.clock and netlist.loads[first.q] == 1
        if first and joined and first.marked and second.marked:
            pairs[first] = second
    return pairs


def broken_synchronizers(netlist: GateNetlist) -> list[str]:
    """The marked registers that are in no such pair. No waiver excuses these."""
    pairs = synchronizers(netlist)
    stages = {*pairs, *pairs.values()}
    lone = (flop for flop in netlist.flip_flops.values() if flop.marked and flop not in stages)
    return sorted({netlist.name(flop.q) for flop in lone})


def find_crossings(netlist: GateNetlist) -> list[Crossing]:
    def named(kind: CrossingKind, source: Net, flop: FlipFlop) -> Crossing:
        origin = netlist.flip_flops.get(source)
        source_clock = netlist.name(origin.clock) if origin else "pin"
        clock, register = netlist.name(flop.clock), netlist.name(flop.q)
        return Crossing(clock, kind, netlist.name(source), source_clock, register)

    return sorted({named(*crossing) for crossing in _bit_crossings(netlist)})


def _bit_crossings(netlist: GateNetlist) -> Iterator[tuple[CrossingKind, Net, FlipFlop]]:
    def foreign(net: Net, flop: FlipFlop) -> list[Net]:
        flops = netlist.flip_flops
        return [s for s in netlist.sources(net) if s not in flops or flops[s].clock != flop.clock]

    pairs = synchronizers(netlist)
    stages = {*pairs, *pairs.values()}
    synchronized: dict[tuple[Net, str], set[Net]] = defaultdict(set)
    for first in pairs:
        for source in foreign(first.d, first):
            synchronized[first.clock, netlist.name(source)].add(source)
    for flop in netlist.flip_flops.values():
        for source in foreign(flop.d, flop):
            bits = synchronized[flop.clock, netlist.name(source)]
            if flop not in pairs:
                kind = CrossingKind.BYPASS if source in bits else CrossingKind.DATA
            elif netlist.is_logic(flop.d):
                kind = CrossingKind.LOGIC
            else:
                kind = CrossingKind.BUS if len(bits) > 1 else CrossingKind.SYNCHRONIZED
            yield kind, source, flop
        # A synchronizer settles after the release of its reset as it does after any other change.
        kind = CrossingKind.SYNCHRONIZED if flop in stages else CrossingKind.RESET
        for reset in flop.resets:
            yield from ((kind, source, flop) for source in foreign(reset, flop))
