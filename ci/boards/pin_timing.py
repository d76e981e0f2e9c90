"""Holds the routed design to the datasheet's times between pins, which nextpnr does not judge.

The delays are nextpnr's, from its SDF file. Its points are named `cell/port`.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from graphlib import TopologicalSorter
from pathlib import Path

from ci.boards.tops import BoardTop
from ci.steps import StepError

# The SDF leaves out the pads. They cancel between two inputs or two outputs; from an input to an
# output this is our allowance for them.
_PADS_NS = 6
_RANGE = r"\((\d+):\d+:(\d+)\)"
_ARC = re.compile(rf"\((INTERCONNECT|IOPATH) (\S+) (\S+) {_RANGE}")
_CHECK = re.compile(rf"\(SETUPHOLD \(posedge (\w+)\) \(\w+ CLK\) {_RANGE} {_RANGE}")
_PAD = re.compile(r"(\w+)(?:\[\d+\])?\$(?:sb_io|tr_io)/(?:D_IN_0|D_OUT_0|O|I)")

Times = dict[str, float]


class DelayGraph:
    def __init__(self, sdf: str) -> None:
        # Into each point: from where, and the least and the most delay.
        self._arcs: dict[str, dict[str, tuple[float, float]]] = defaultdict(dict)
        self._outputs: dict[str, str] = {}  # Of each flip-flop, by its clock input.
        self.checks: list[tuple[str, str, float, float]] = []  # Data, clock, set-up, hold.
        for text in sdf.replace("\\", "").split("(INSTANCE ")[1:]:
            cell = text.partition(")\n")[0]
            for kind, start, end, least, most in _ARC.findall(text):
                if kind == "IOPATH":
                    start, end = f"{cell}/{start}", f"{cell}/{end}"
                if start == f"{cell}/CLK":
                    self._outputs[start] = end
                self._arcs[end][start] = int(least) / 1000, int(most) / 1000
            self.checks += [
                (f"{cell}/{port}", f"{cell}/CLK", int(setup) / 1000, int(hold) / 1000)
                for port, _, setup, _, hold in _CHECK.findall(text)
            ]
        self._order = list(TopologicalSorter(self._arcs).static_order())

    def pads(self, pin: str) -> list[str]:
        return [point for point in self._order if (pad := _PAD.fullmatch(point)) and pad[1] == pin]

    def origin(self, pin: str) -> Times:
        """Time zero at an input's pad. For an output, the time at the gate that drives its pad."""
        starts: Times = {}
        for pad in self.pads(pin):
            drivers = self._arcs.get(pad, {})
            starts |= {start: -least for start, (least, _) in drivers.items()} or {pad: 0.0}
        return starts

    def arrivals(
        self, starts: Times, pick: Callable[..., float], *, clocking: bool = False
    ) -> Times:
        """The `min` or `max` time at each point. With `clocking`, on through clock inputs."""
        times = dict(starts)
        for point in self._order:
            found = [
                times[start] + pick(delays)
                for start, delays in self._arcs.get(point, {}).items()
                if start in times and (clocking or start not in self._outputs)
            ]
            if found:
                times[point] = pick(found + ([times[point]] if point in times else []))
        return times

    def through_resets(self, times: Times) -> Times:
        """The SDF has no path from a flip-flop's reset to its output, so the clock's stands in."""
        return {
            output: times[reset] + self._arcs[output][clock][1]
            for clock, output in self._outputs.items()
            for reset in (clock.removesuffix("CLK") + port for port in ("SR", "LSR"))
            if reset in times
        }


def check_pin_timing(top: BoardTop, folder: Path) -> str:
    graph = DelayGraph((folder / "delays.sdf").read_text())
    times = [*_setup_and_hold(graph, top.setup_hold_ns), *_delays(graph, top.delay_ns)]
    lines, slacks = [], []
    for what, found, limit in times:
        if not found:
            raise StepError(f"{what}: the routed design has no such path")
        lines.append(f"{what}: {max(found):.1f} ns, of {limit:g} allowed")
        slacks.append(limit - max(found))
    (folder / "pin_timing.txt").write_text("".join(f"{line}\n" for line in lines))
    if missed := [line for line, slack in zip(lines, slacks, strict=True) if slack < 0]:
        raise StepError("; ".join(missed))
    return f"{len(lines)} pin times met by {min(slacks):.1f} ns or more" if lines else ""


def _setup_and_hold(
    graph: DelayGraph, limits: Mapping[str, Mapping[str, float]]
) -> Iterator[tuple[str, list[float], float]]:
    for clock, pins in limits.items():
        first_edge, last_edge = (graph.arrivals(graph.origin(clock), pick) for pick in (min, max))
        for pin, limit in pins.items():
            first, last = (graph.arrivals(graph.origin(pin), pick) for pick in (min, max))
            checks = [check for check in graph.checks if check[0] in last and check[1] in last_edge]
            setups = [last[data] + setup - first_edge[edge] for data, edge, setup, _ in checks]
            holds = [last_edge[edge] + hold - first[data] for data, edge, _, hold in checks]
            yield f"set-up of {pin} before {clock}", setups, limit
            yield f"hold of {pin} after {clock}", holds, limit


def _delays(
    graph: DelayGraph, limits: Mapping[str, Mapping[str, float]]
) -> Iterator[tuple[str, list[float], float]]:
    for pin, outputs in limits.items():
        starts = graph.origin(pin)
        pads_ns = _PADS_NS if set(starts) == set(graph.pads(pin)) else 0
        starts |= graph.through_resets(graph.arrivals(starts, max))
        times = graph.arrivals(starts, max, clocking=True)
        for output, limit in outputs.items():
            found = [times[pad] + pads_ns for pad in graph.pads(output) if pad in times]
            yield f"delay from {pin} to {output}", found, limit
