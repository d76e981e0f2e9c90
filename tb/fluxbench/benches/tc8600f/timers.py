"""The timers that count milliseconds and seconds, at each clock that they must hold at."""

from collections.abc import AsyncIterator
from typing import Any

import cocotb

from fluxbench.benches.tc8600f.testbench import TOP, Tc8600fTestbench, top, wait_ms
from fluxbench.benches.tc8600f.writing import erase_delays_us
from fluxbench.components.simtime import MS, now_ns
from fluxbench.runner.case import case
from fluxbench.runner.datasheet import rows_of
from fluxbench.runner.run import Run

Times = list[tuple[str, float]]

_NS_PER_UNIT = {"ms": MS, "s": 1000 * MS}


@case(TOP, cost_s=17, timeout_ms=3500)
async def timers(dut: Any, run: Run) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        async for row_id, value in _measure(tb, drive_type=0):
            run.measure(row_id, value)


@case(
    variants={
        # Between them, these and `timers` time each of the three types with a motor-off delay.
        "3.9MHz": {"top": top(CLOCK_HZ=3_900_000), "drive_type": 4},
        "4.1MHz": {"top": top(CLOCK_HZ=4_100_000), "drive_type": 13},
    },
    cost_s=17,
    timeout_ms=3500,
)
async def clock_range(dut: Any, run: Run, drive_type: int) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        async for row_id, value in _measure(tb, drive_type):
            row = rows_of(__package__)[row_id]
            message = f"{row_id} was {value:.5g} {row.unit}; the limit is {row.limits}"
            run.check("tc8600f.clock_range", row.allows(value), message)


@case(
    variants={
        "12MHz": {"top": top(CLOCK_HZ=12_000_000, XIN_HZ=12_000_000), "cost_s": 4},
        "3.579545MHz": {"top": top(CLOCK_HZ=3_579_545, XIN_HZ=3_579_545), "cost_s": 2},
        "50MHz": {"top": top(CLOCK_HZ=50_000_000, XIN_HZ=50_000_000), "cost_s": 6},
    },
    timeout_ms=200,
    regression=True,
)
async def board_clock(dut: Any, run: Run) -> None:
    """Only the divider knows XIN_HZ, so the tightest limits of each kind stand for the rest."""
    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(12, option=True, ds=True, disns=True)
        on_us, off_us = await erase_delays_us(tb)
        run.measure("tc8600f.type12.erase_on", on_us)
        run.measure("tc8600f.type12.erase_off", off_us)
        head = cocotb.start_soon(_head_load(tb))
        for name, time_ns in [*await _two_step(tb), *await _power_save(tb), *await head]:
            run.measure(f"tc8600f.{name}", time_ns / MS)


async def _measure(tb: Tc8600fTestbench, drive_type: int) -> AsyncIterator[tuple[str, float]]:
    """Row ids and values in their units. Timers that do not touch each other run side by side."""
    await tb.power_on(14, option=True, ds=True, disns=True)
    times = [time for _ in range(4) for time in await _two_step(tb)]

    await tb.power_on(drive_type)
    times += [("tEC", await tb.delay_ns("mtren", True, mtron=True))]
    tasks = [cocotb.start_soon(part(tb)) for part in (_ready, _power_save, _head_cycle)]
    for task in tasks:
        times += await task
    times += [("tED", await tb.delay_ns("mtren", False, 2700, mtron=False))]

    for name, time_ns in times:
        row = rows_of(__package__)[f"tc8600f.{name}"]
        yield row.id, time_ns / _NS_PER_UNIT[row.unit]


async def _two_step(tb: Tc8600fTestbench) -> Times:
    await tb.shuffle_phase()
    step_ns = await tb.host.step(inward=True)
    await wait_ms(4)
    first, second = (shift.time_ns for shift in tb.shifts if shift.time_ns > step_ns)
    return [("tAC", second - first), ("tAC", second - step_ns)]


async def _power_save(tb: Tc8600fTestbench) -> Times:
    """Two steps each time, of which the second must restart the timer."""
    times = []
    for inward in (True, False):
        await tb.shifts_from_step(inward, 5)
        assert not tb["smps"], "SMPS stayed high through a step"
        step_ns = await tb.host.step(inward)
        times += [("tAB", await tb.outputs.until("smps", True, 70) - step_ns)]
    return times


async def _head_load(tb: Tc8600fTestbench) -> Times:
    return [
        ("tFA", await tb.delay_ns("hden", True, mtron=True, hload=True)),
        ("tFB", await tb.delay_ns("hlps", True, 70)),
    ]


async def _head_cycle(tb: Tc8600fTestbench) -> Times:
    times = [*await _head_load(tb), ("tFC", await tb.delay_ns("hden", False, 600, hload=False))]
    await wait_ms(0.001)
    assert not tb["hlps"], "HLPS outlasted HDEN"
    return times


async def _ready(tb: Tc8600fTestbench) -> Times:
    start_ns = now_ns()
    third_ns = await tb.index_pulses(1, 200, 200)
    fifth_short_ns = await tb.index_pulses(*[10] * 5, since_ns=third_ns)
    (rise_ns,), (fall_ns,) = (tb.outputs.times_ns("ready", on, start_ns) for on in (True, False))
    return [("tBA", rise_ns - third_ns), ("tBB", fall_ns - fifth_short_ns)]
