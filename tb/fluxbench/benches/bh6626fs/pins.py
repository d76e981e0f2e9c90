"""The rows about logic pins, through the socket that a drive uses."""

from pathlib import Path
from typing import Any

from fluxbench.components.amplifier_lab import recovery_us, sine
from fluxbench.components.amplifier_rig import Rig
from fluxbench.components.simtime import US
from fluxbench.sim.case import Top, case
from fluxbench.sim.run import Run
from fluxmodels.amplifiers import CORNERS, Bh6626fs

TOP = Top("bh6626fs_pins", (Path(__file__).with_name("bh6626fs_pins.v"),))
# The heads carry different tones, so a change of side counts only when the right one is read.
_TONES_HZ = (125e3, 100e3)


async def _recovery(rig: Rig) -> None:
    async def measure(row: str, watch_us: float, side: int = 0, **levels: int) -> None:
        changed_ns = await rig.drive(watch_us, **levels)
        pulses_ns = rig.read_data.rises(changed_ns)
        rig.run.measure(f"bh6626fs.{row}", recovery_us(pulses_ns, changed_ns, _TONES_HZ[side]))

    for row, pin, watch_us in (("TR2", "xps", 700), ("TR5E", "xeg", 100), ("TR5W", "xwg", 300)):
        left_ns = await rig.drive(30, **{pin: 0})
        silent = rig.read_data.levels_seen(left_ns + 1) == {"0"}
        rig.run.check(f"bh6626fs.{row}", silent, f"read pulses came while {pin} was low")
        await measure(row, watch_us, **{pin: 1})
    await measure("TR6", 120, side=1, xs1=0)
    await measure("TR6", 120, xs1=1)
    await measure("TR7", 120, xhd=0)
    started_ns = await rig.drive(20)
    rig.run.measure("bh6626fs.TRD", *rig.read_data.widths("1", started_ns))
    await measure("TR7", 120, xhd=1)


async def _gates(rig: Rig, side: int) -> None:
    row = "bh6626fs.write_toggle"
    await rig.drive(1, xs1=1 - side)
    await rig.check_toggling(row, gate="xwg", data="xwd", side=side)
    await rig.check_toggling("bh6626fs.TWD", gate="xwg", data="xwd", side=side, width_ns=70)

    opened_ns = await rig.drive(10, xwg=0)
    await rig.drive(1, xwg=1)
    current = rig.take_write()
    rig.run.measure("bh6626fs.TR4", (current.write_spans_ns[0][0] - opened_ns) / US)
    rig.run.check(row, not current.erase.any(), "XWG alone gave erase current")

    opened_ns = await rig.drive(10, xeg=0)
    await rig.drive(1, xeg=1)
    current = rig.take_write()
    rig.run.measure("bh6626fs.TR3", (current.erase_spans_ns[0][0] - opened_ns) / US)
    rig.run.check(row, not current.write_ma.any(), "XEG alone gave write current")
    rig.run.check(row, set(current.side[current.erase]) == {side}, f"side {side} was not erased")


async def _low_voltage(rig: Rig) -> None:
    await rig.drive(10, xwg=0, xeg=0)
    fell_ns = await rig.drive(10, vcc_v=3.4)
    rig.run.check("bh6626fs.VTH2_fall", int(rig.dut.xlvs.value) == 0, "XLVS was high at 3.4 V")
    await rig.drive(1, xwg=1, xeg=1)
    await rig.drive(1, vcc_v=4.2)
    rig.run.check("bh6626fs.VTH2_rise", int(rig.dut.xlvs.value) == 1, "XLVS was low at 4.2 V")
    current = rig.take_write()
    ends_ns = [stop for _, stop in current.write_spans_ns + current.erase_spans_ns]
    rig.run.check("bh6626fs.VTH1_fall", ends_ns == [fell_ns] * 2, "current flowed at 3.4 V")


@case(TOP, cost_s=2, timeout_ms=20)
async def pins(dut: Any, run: Run) -> None:
    rig = Rig(dut, run, "rdo")
    for corner in CORNERS:
        seed = int(run.rng.integers(2**32))
        await rig.seat(Bh6626fs(corner=corner, seed=seed), [sine(hz, 2e-3) for hz in _TONES_HZ])
        await _recovery(rig)
        await rig.seat(Bh6626fs(corner=corner))
        for side in (0, 1):
            await _gates(rig, side)
        await _low_voltage(rig)
