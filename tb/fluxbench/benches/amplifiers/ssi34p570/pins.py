"""The rows about logic pins, through the socket that a drive uses."""

from pathlib import Path
from typing import Any

from fluxbench.benches.amplifiers.instruments import sine
from fluxbench.benches.amplifiers.testbench import AmplifierTestbench
from fluxbench.components.simtime import US
from fluxbench.runner.case import Top, case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import CORNERS, Ssi34p570

TOP = Top("ssi34p570_pins", (Path(__file__).with_name("ssi34p570_pins.v"),))
_ROW = "ssi34p570.write_mode"


async def _read_inhibit(tb: AmplifierTestbench, corner: str) -> None:
    await tb.plug(Ssi34p570(corner=corner, ce_farad=None), (sine(250e3, 2e-3), None))
    for rw in (1, 0, 1):
        changed_ns = await tb.drive(40, rw=rw)
        count = len(tb.read_data.rises(changed_ns))
        holds = 19 <= count <= 21 if rw else count == 0
        tb.run.check(_ROW, holds, f"{count} read pulses in 40 us with R/W at {rw}")
        tb.run.measure("ssi34p570.pulse_width", *tb.read_data.widths("1", changed_ns))
    current = tb.take_write()
    together = current.erase_spans_ns == current.write_spans_ns
    tb.run.check(_ROW, together, "without CE, erase did not follow write")


async def _timed_erase(tb: AmplifierTestbench, corner: str) -> None:
    await tb.plug(Ssi34p570(corner=corner))
    opened_ns = await tb.drive(10_000, rw=0)
    closed_ns = await tb.drive(100, rw=1)
    held_v = float(tb.dut.vct_v.value)
    await tb.drive(2000)
    rest_v = float(tb.dut.vct_v.value)
    holds = 10.5 <= held_v <= 11.5 and abs(rest_v / 1.5 - 1) <= 0.1
    tb.run.check(_ROW, holds, f"the tap is {held_v} V in the erase hold, and then {rest_v} V")
    ((on_ns, off_ns),) = tb.take_write().erase_spans_ns
    tb.run.measure("ssi34p570.erase_delay", (on_ns - opened_ns) / US)
    tb.run.measure("ssi34p570.erase_hold", (off_ns - closed_ns) / US)
    await tb.drive(300, rw=0)
    await tb.drive(2000, rw=1)
    tb.run.check(_ROW, not tb.take_write().erase.any(), "a write shorter than the delay erased")


async def _external_erase(tb: AmplifierTestbench, corner: str) -> None:
    await tb.plug(Ssi34p570(corner=corner, external_erase=True))
    for side in (1, 0):
        await tb.drive(1, hs=side)
        await tb.check_toggling(_ROW, gate="rw", data="wdi", side=side)
    await tb.drive(20, rw=0)
    on_ns = await tb.drive(20, rece=1)
    await tb.drive(20, rw=1)
    off_ns = await tb.drive(1, rece=0)
    spans_ns = tb.take_write().erase_spans_ns
    tb.run.check(_ROW, spans_ns == [(on_ns, off_ns)], f"RECE gave erase during {spans_ns} ns")


@case(TOP, cost_s=2, timeout_ms=100)
async def pins(dut: Any, run: Run) -> None:
    tb = AmplifierTestbench(dut, run, "rdp")
    for corner in CORNERS:
        await _read_inhibit(tb, corner)
        await _timed_erase(tb, corner)
        await _external_erase(tb, corner)
