"""Behaviour that the manual describes, and that is finer than any row of the datasheet."""

from typing import Any

from fluxbench.benches.tc8600f.testbench import (
    INWARD,
    OUTWARD,
    RESPONSE_MS,
    TOP,
    Tc8600fTestbench,
    wait_ms,
    wait_us,
)
from fluxbench.components.simtime import now_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run


@case(TOP, timeout_ms=50, regression=True)
async def ringing_step(dut: Any, run: Run) -> None:
    """A second edge within a cycle of the chip's clock is the same step."""
    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(12, ds=True, dir=True)
        for count in range(1, 9):
            for low in (True, False, True, False):
                tb.set(step=low)
                await wait_us(3.5)
            await wait_us(100)
            await tb.shuffle_phase()
            assert tb.directions == [INWARD] * count


@case(TOP, timeout_ms=50, regression=True)
async def track_zero_leaves_with_the_phases(dut: Any, run: Run) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(12, ds=True, tzsns=True)
        start_ns = now_ns()
        await tb.shifts_from_step(inward=True)
        assert list(tb.outputs.times_ns("track0", False, start_ns)) == [tb.shifts[0].time_ns]


@case(TOP, timeout_ms=50, regression=True)
async def empty_drive_stays_still(dut: Any, run: Run) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(0, mtron=True, hd_hm=True, disns=False)
        await wait_ms(RESPONSE_MS)
        for output in ("mtren", "hden"):
            assert not tb.outputs.times_ns(output, True, 0), f"{output} rose with no disk"


@case(TOP, timeout_ms=100, regression=True)
async def host_waits_only_for_a_move(dut: Any, run: Run) -> None:
    """With no return to zero, a head that stepped in must settle; one that did not is free."""
    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(2, ds=True, tzsns=False)
        assert await tb.shifts_from_step(inward=False) == [OUTWARD]
        for shifts in (1, 2):
            await tb.power_on(2, tzsns=True)
            await wait_ms(3 * shifts + 1)
            tb.set(tzsns=False)
            await wait_ms(15)
            assert not await tb.shifts_from_step(inward=False, wait_for_ms=3)
            await tb.shifts_from_step(inward=False)
            assert tb.directions == [INWARD] * shifts + [OUTWARD]


@case(TOP, cost_s=5, timeout_ms=1200, regression=True)
async def ends_of_the_ready_window(dut: Any, run: Run) -> None:
    """158 and 238 ms themselves are valid, and half a millisecond beyond either is not."""
    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(12, disns=True, mtron=True)
        pulse_ns = await tb.index_pulses(1, 157.5, 158)
        assert not tb["ready"]
        pulse_ns = await tb.index_pulses(238, since_ns=pulse_ns)
        assert tb["ready"]
        await tb.index_pulses(238.5, since_ns=pulse_ns)
        assert not tb["ready"]
