"""The write gate and the tunnel-erase delays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fluxbench.benches.tc8600f.drive_types import ERASE_TOLERANCE_US, DriveType
from fluxbench.benches.tc8600f.testbench import TOP, Tc8600fTestbench, top, wait_ms, wait_us
from fluxbench.components.simtime import US, now_ns, until_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run

Span = tuple[float, float]

_LONGEST_TAIL_MS = 1


async def erase_delays_us(tb: Tc8600fTestbench) -> tuple[float, float]:
    await tb.shuffle_phase()
    on_ns = await tb.delay_ns("erase", True, wgate=True)
    await tb.shuffle_phase()
    return on_ns / US, await tb.delay_ns("erase", False, wgate=False) / US


def erase_spans_us(kind: DriveType, writes_us: Sequence[Span]) -> list[Span]:
    """What the erase head must trim: each write, delayed, with those that overlap joined."""
    spans: list[Span] = []
    for start_us, end_us in writes_us:
        on_us, off_us = start_us + kind.erase_on_us, end_us + kind.erase_off_us
        if spans and on_us <= spans[-1][1]:
            on_us = spans.pop()[0]
        spans.append((on_us, off_us))
    return spans


def _erase_edges_us(tb: Tc8600fTestbench, since_ns: float) -> list[float]:
    edges = (edge for edge in tb.outputs.edges if edge.line == "erase")
    return [(edge.time_ns - since_ns) / US for edge in edges if edge.time_ns >= since_ns]


def _match(seen_us: Sequence[float], wanted_us: Sequence[float]) -> bool:
    return len(seen_us) == len(wanted_us) and np.allclose(seen_us, wanted_us, 0, ERASE_TOLERANCE_US)


@case(TOP, timeout_ms=200)
async def erase_bursts(dut: Any, run: Run) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        for kind in map(DriveType, (1, 11, 12)):
            await tb.power_on(kind.number, ds=True)
            on_us, off_us = kind.erase_on_us, kind.erase_off_us
            bridged_us = off_us - on_us
            for lengths_us in [  # gate, gap, gate, ...
                (0.3,),
                (1,),
                (on_us / 2,),
                (on_us + 50,),
                (20, 20, 20, 20, 20),
                (400, 1, 400),
                (400, bridged_us - 30, 400),
                (400, bridged_us + 30, 400),
                (30, bridged_us + 30, 10, bridged_us + 30, 2),
                (400, off_us + 30, 400),
            ]:
                await _check_burst(tb, kind, lengths_us)
        await _check_type_change_in_a_gap(tb)


async def _check_burst(tb: Tc8600fTestbench, kind: DriveType, lengths_us: Sequence[float]) -> None:
    await tb.shuffle_phase()
    start_ns, edges_us = now_ns(), np.cumsum([0, *lengths_us])
    for count, edge_us in enumerate(edges_us):
        await until_ns(start_ns + edge_us * US)
        tb.set(wgate=count % 2 == 0)
    await wait_ms(_LONGEST_TAIL_MS)
    spans_us = erase_spans_us(kind, list(zip(edges_us[::2], edges_us[1::2], strict=True)))
    seen_us = _erase_edges_us(tb, start_ns)
    message = f"type {kind.number}, gates and gaps of {lengths_us} us: ERASE changed at {seen_us}"
    tb.run.check("tc8600f.erase_bursts", _match(seen_us, np.ravel(spans_us).tolist()), message)


async def _check_type_change_in_a_gap(tb: Tc8600fTestbench) -> None:
    """Type 11's slow fall is still on its way when type 8's quick rise is due."""
    await tb.power_on(11, wgate=True)
    await wait_us(400)
    tb.set(wgate=False)
    await wait_us(370)
    tb.pins.fwsel.value = 8
    await wait_us(20)
    tb.set(wgate=True)
    await wait_us(500)
    tb.run.check("tc8600f.erase_bursts", tb["erase"], "an old tail cut ERASE in a new write")


@case(TOP, timeout_ms=50)
async def write_inhibit(dut: Any, run: Run) -> None:
    """The block comes before the gate, with it, or just too late to stop a runt on WRITE."""
    row, kind = "tc8600f.write_inhibit", DriveType(0)
    with Tc8600fTestbench(dut, run) as tb:
        tb.may_glitch.append("write")
        for line, state in [("wpsns", True), ("ds", False), ("reset", True)]:
            for late_ns in (-1, 0, 100):
                await tb.power_on(kind.number, ds=True, wpsns=False, wgate=False)
                start_ns = now_ns()
                changes = [(1, {"wgate": True}), (1 + late_ns, {line: state})]
                for time_ns, lines in sorted(changes, key=lambda change: change[0]):
                    await until_ns(start_ns + time_ns)
                    tb.set(**lines)
                await wait_ms(_LONGEST_TAIL_MS)
                when = f"with {line} {state} {late_ns} ns after the gate"
                run.check(row, not _erase_edges_us(tb, start_ns), f"ERASE rose {when}")
                ends_ns = tb.outputs.times_ns("write", False, start_ns)
                cut = all(end_ns <= start_ns + 1.01 + late_ns for end_ns in ends_ns)
                run.check(row, cut and not tb["write"], f"WRITE was high {when}")

            tb.set(**{line: not state})
            await wait_us(400)
            run.check(row, tb["write"] and tb["erase"], f"no write with {line} {not state}")

            start_ns = now_ns()
            cut_ns = await tb.delay_ns("write", False, **{line: state})
            run.check(row, cut_ns <= 200, f"WRITE outlasted {line} {state} by {cut_ns} ns")
            await wait_ms(_LONGEST_TAIL_MS)
            seen_us = _erase_edges_us(tb, start_ns)
            tail_us = 0 if line == "reset" else kind.erase_off_us
            run.check(row, _match(seen_us, [tail_us]), f"after {line}, ERASE changed at {seen_us}")


@case(TOP, timeout_ms=50, regression=True)
async def write_cut_before_erase(dut: Any, run: Run) -> None:
    """What was written must still be trimmed, unless a reset cut the write."""
    kind = DriveType(0)
    with Tc8600fTestbench(dut, run) as tb:
        for line, state in [("wpsns", True), ("ds", False), ("reset", True)]:
            await tb.power_on(kind.number, ds=True, wpsns=False, wgate=False)
            start_ns = now_ns()
            tb.set(wgate=True)
            await wait_us(50)
            tb.set(**{line: state})
            await wait_ms(_LONGEST_TAIL_MS)
            wanted_us = [] if line == "reset" else [kind.erase_on_us, 50 + kind.erase_off_us]
            assert _match(_erase_edges_us(tb, start_ns), wanted_us), line


@case(top(WPSNS_PROTECTED_LEVEL=1), timeout_ms=1, regression=True)
async def protected_when_high(dut: Any, run: Run) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(0, ds=True, wgate=True)
        for level in (1, 0):
            tb.pins.wpsns_n.value = level
            await wait_us(0.2)
            assert (tb["wp"], tb["write"]) == (level == 1, level == 0)
