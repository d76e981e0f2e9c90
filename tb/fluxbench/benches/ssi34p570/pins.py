"""The rows about logic pins, through the socket that a drive uses."""

from pathlib import Path
from typing import Any

from fluxbench.components.amplifier_lab import sine
from fluxbench.components.amplifier_rig import Rig
from fluxbench.components.simtime import US
from fluxbench.sim.case import Top, case
from fluxbench.sim.run import Run
from fluxmodels.amplifiers import CORNERS, Ssi34p570

TOP = Top("ssi34p570_pins", (Path(__file__).with_name("ssi34p570_pins.v"),))
_ROW = "ssi34p570.write_mode"


async def _read_inhibit(rig: Rig, corner: str) -> None:
    await rig.seat(Ssi34p570(corner=corner, ce_farad=None), (sine(250e3, 2e-3), None))
    for rw in (1, 0, 1):
        changed_ns = await rig.drive(40, rw=rw)
        count = len(rig.read_data.rises(changed_ns))
        holds = 19 <= count <= 21 if rw else count == 0
        rig.run.check(_ROW, holds, f"{count} read pulses in 40 us with R/W at {rw}")
        rig.run.measure("ssi34p570.pulse_width", *rig.read_data.widths("1", changed_ns))
    current = rig.take_write()
    together = current.erase_spans_ns == current.write_spans_ns
    rig.run.check(_ROW, together, "without CE, erase did not follow write")


async def _timed_erase(rig: Rig, corner: str) -> None:
    await rig.seat(Ssi34p570(corner=corner))
    opened_ns = await rig.drive(10_000, rw=0)
    closed_ns = await rig.drive(100, rw=1)
    held_v = float(rig.dut.vct_v.value)
    await rig.drive(2000)
    rest_v = float(rig.dut.vct_v.value)
    holds = 10.5 <= held_v <= 11.5 and abs(rest_v / 1.5 - 1) <= 0.1
    rig.run.check(_ROW, holds, f"the tap is {held_v} V in the erase hold, and then {rest_v} V")
    ((on_ns, off_ns),) = rig.take_write().erase_spans_ns
    rig.run.measure("ssi34p570.erase_delay", (on_ns - opened_ns) / US)
    rig.run.measure("ssi34p570.erase_hold", (off_ns - closed_ns) / US)
    await rig.drive(300, rw=0)
    await rig.drive(2000, rw=1)
    rig.run.check(_ROW, not rig.take_write().erase.any(), "a write shorter than the delay erased")


async def _external_erase(rig: Rig, corner: str) -> None:
    await rig.seat(Ssi34p570(corner=corner, external_erase=True))
    for side in (1, 0):
        await rig.drive(1, hs=side)
        await rig.check_toggling(_ROW, gate="rw", data="wdi", side=side)
    await rig.drive(20, rw=0)
    on_ns = await rig.drive(20, rece=1)
    await rig.drive(20, rw=1)
    off_ns = await rig.drive(1, rece=0)
    spans_ns = rig.take_write().erase_spans_ns
    rig.run.check(_ROW, spans_ns == [(on_ns, off_ns)], f"RECE gave erase during {spans_ns} ns")


@case(TOP, cost_s=2, timeout_ms=100)
async def pins(dut: Any, run: Run) -> None:
    rig = Rig(dut, run, "rdp")
    for corner in CORNERS:
        await _read_inhibit(rig, corner)
        await _timed_erase(rig, corner)
        await _external_erase(rig, corner)
