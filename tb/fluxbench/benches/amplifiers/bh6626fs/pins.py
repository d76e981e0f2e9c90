"""The rows about logic pins, through the socket that a drive uses."""

from pathlib import Path
from typing import Any

from fluxbench.benches.amplifiers.instruments import recovery_us, sine
from fluxbench.benches.amplifiers.testbench import AmplifierTestbench
from fluxbench.components.simtime import US
from fluxbench.runner.case import Top, case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import CORNERS, Bh6626fs

TOP = Top("bh6626fs_pins", (Path(__file__).with_name("bh6626fs_pins.v"),))
# The heads carry different tones, so a change of side counts only when the right one is read.
_TONES_HZ = (125e3, 100e3)


async def _recovery(tb: AmplifierTestbench) -> None:
    async def measure(row: str, watch_us: float, side: int = 0, **levels: int) -> None:
        changed_ns = await tb.drive(watch_us, **levels)
        pulses_ns = tb.read_data.rises(changed_ns)
        tb.run.measure(f"bh6626fs.{row}", recovery_us(pulses_ns, changed_ns, _TONES_HZ[side]))

    for row, pin, watch_us in (("TR2", "xps", 700), ("TR5E", "xeg", 100), ("TR5W", "xwg", 300)):
        left_ns = await tb.drive(30, **{pin: 0})
        silent = tb.read_data.levels_seen(left_ns + 1) == {"0"}
        tb.run.check(f"bh6626fs.{row}", silent, f"read pulses came while {pin} was low")
        await measure(row, watch_us, **{pin: 1})
    await measure("TR6", 120, side=1, xs1=0)
    await measure("TR6", 120, xs1=1)
    await measure("TR7", 120, xhd=0)
    started_ns = await tb.drive(20)
    tb.run.measure("bh6626fs.TRD", *tb.read_data.widths("1", started_ns))
    await measure("TR7", 120, xhd=1)


async def _gates(tb: AmplifierTestbench, side: int) -> None:
    row = "bh6626fs.write_toggle"
    await tb.drive(1, xs1=1 - side)
    await tb.check_toggling(row, gate="xwg", data="xwd", side=side)
    await tb.check_toggling("bh6626fs.TWD", gate="xwg", data="xwd", side=side, width_ns=70)

    opened_ns = await tb.drive(10, xwg=0)
    await tb.drive(1, xwg=1)
    current = tb.take_write()
    tb.run.measure("bh6626fs.TR4", (current.write_spans_ns[0][0] - opened_ns) / US)
    tb.run.check(row, not current.erase.any(), "XWG alone gave erase current")

    opened_ns = await tb.drive(10, xeg=0)
    await tb.drive(1, xeg=1)
    current = tb.take_write()
    tb.run.measure("bh6626fs.TR3", (current.erase_spans_ns[0][0] - opened_ns) / US)
    tb.run.check(row, not current.write_ma.any(), "XEG alone gave write current")
    tb.run.check(row, set(current.side[current.erase]) == {side}, f"side {side} was not erased")


async def _low_voltage(tb: AmplifierTestbench) -> None:
    await tb.drive(10, xwg=0, xeg=0)
    fell_ns = await tb.drive(10, vcc_v=3.4)
    tb.run.check("bh6626fs.VTH2_fall", int(tb.dut.xlvs.value) == 0, "XLVS was high at 3.4 V")
    await tb.drive(1, xwg=1, xeg=1)
    await tb.drive(1, vcc_v=4.2)
    tb.run.check("bh6626fs.VTH2_rise", int(tb.dut.xlvs.value) == 1, "XLVS was low at 4.2 V")
    current = tb.take_write()
    ends_ns = [stop for _, stop in current.write_spans_ns + current.erase_spans_ns]
    tb.run.check("bh6626fs.VTH1_fall", ends_ns == [fell_ns] * 2, "current flowed at 3.4 V")


@case(TOP, cost_s=2, timeout_ms=20)
async def pins(dut: Any, run: Run) -> None:
    tb = AmplifierTestbench(dut, run, "rdo")
    for corner in CORNERS:
        seed = int(run.rng.integers(2**32))
        await tb.plug(Bh6626fs(corner=corner, seed=seed), [sine(hz, 2e-3) for hz in _TONES_HZ])
        await _recovery(tb)
        await tb.plug(Bh6626fs(corner=corner))
        for side in (0, 1):
            await _gates(tb, side)
        await _low_voltage(tb)
