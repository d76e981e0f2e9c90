"""Promises of the manual that are finer than any row of the datasheet."""

from typing import Any

from fluxbench.benches.tc8600f.rig import INWARD, OUTWARD, RESPONSE_MS, TOP, Rig, wait_ms, wait_us
from fluxbench.components.simtime import now_ns
from fluxbench.sim.case import case
from fluxbench.sim.run import Run


@case(TOP, timeout_ms=50, regression=True)
async def ringing_step(dut: Any, run: Run) -> None:
    """A second edge within a cycle of the chip's clock is the same step."""
    with Rig(dut, run) as rig:
        await rig.power_on(12, ds=True, dir=True)
        for count in range(1, 9):
            for low in (True, False, True, False):
                rig.set(step=low)
                await wait_us(3.5)
            await wait_us(100)
            await rig.shuffle_phase()
            assert rig.directions == [INWARD] * count


@case(TOP, timeout_ms=50, regression=True)
async def track_zero_leaves_with_the_phases(dut: Any, run: Run) -> None:
    with Rig(dut, run) as rig:
        await rig.power_on(12, ds=True, tzsns=True)
        start_ns = now_ns()
        await rig.shifts_from_step(inward=True)
        assert list(rig.outputs.times_ns("track0", False, start_ns)) == [rig.shifts[0].time_ns]


@case(TOP, timeout_ms=50, regression=True)
async def empty_drive_stays_still(dut: Any, run: Run) -> None:
    with Rig(dut, run) as rig:
        await rig.power_on(0, mtron=True, hd_hm=True, disns=False)
        await wait_ms(RESPONSE_MS)
        for output in ("mtren", "hden"):
            assert not rig.outputs.times_ns(output, True, 0), f"{output} rose with no disk"


@case(TOP, timeout_ms=100, regression=True)
async def host_waits_only_for_a_move(dut: Any, run: Run) -> None:
    """With no return to zero, a head that stepped in must settle; one that did not is free."""
    with Rig(dut, run) as rig:
        await rig.power_on(2, ds=True, tzsns=False)
        assert await rig.shifts_from_step(inward=False) == [OUTWARD]
        for shifts in (1, 2):
            await rig.power_on(2, tzsns=True)
            await wait_ms(3 * shifts + 1)
            rig.set(tzsns=False)
            await wait_ms(15)
            assert not await rig.shifts_from_step(inward=False, wait_for_ms=3)
            await rig.shifts_from_step(inward=False)
            assert rig.directions == [INWARD] * shifts + [OUTWARD]


@case(TOP, cost_s=5, timeout_ms=1200, regression=True)
async def ends_of_the_ready_window(dut: Any, run: Run) -> None:
    """158 and 238 ms themselves are valid, and half a millisecond beyond either is not."""
    with Rig(dut, run) as rig:
        await rig.power_on(12, disns=True, mtron=True)
        pulse_ns = await rig.index_pulses(1, 157.5, 158)
        assert not rig["ready"]
        pulse_ns = await rig.index_pulses(238, since_ns=pulse_ns)
        assert rig["ready"]
        await rig.index_pulses(238.5, since_ns=pulse_ns)
        assert not rig["ready"]
