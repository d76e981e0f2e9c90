"""Step pulses, 2STEP, the seek limit, TRACK0 and the filter switch."""

import math
from itertools import product
from typing import Any

from fluxbench.benches.tc8600f.testbench import (
    INWARD,
    OUTWARD,
    RESPONSE_MS,
    TOP,
    Tc8600fTestbench,
    top,
    wait_ms,
    wait_us,
)
from fluxbench.components.host import Step
from fluxbench.components.simtime import MS, US, after_ns, now_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run

# The chip takes steps far faster than a real carriage, so a quick one saves simulated time.
_QUICK_MOVE_MS = 0.1
_QUICK_STEP_MS = 0.3
_XIN_PERIOD_NS = 250


async def _quick_seek(tb: Tc8600fTestbench, steps: int) -> None:
    await tb.host.seek(steps, step_ms=_QUICK_STEP_MS, settle_ms=0)


async def _step_delay_ns(tb: Tc8600fTestbench, inward: bool, output: str, state: bool) -> float:
    await tb.shuffle_phase()
    needed = tb[output] != state
    step_ns = await tb.host.step(inward)
    made = await tb.outputs.reaches(output, state, 5)
    return now_ns() - step_ns if needed and made else math.inf


@case(TOP, timeout_ms=100)
async def step_inputs(dut: Any, run: Run) -> None:
    await _check_step_inputs(dut, run)


@case(
    variants={
        f"{mhz}MHz": {"top": top(CLOCK_HZ=clock_hz, XIN_HZ=xin_hz)}
        for mhz, clock_hz, xin_hz in [
            (1, 1_000_000, 1_000_000),
            (2.5, 2_500_000, 2_500_000),
            (3.9, 3_900_000, 4_000_000),
            (10, 10_000_000, 10_000_000),
        ]
    },
    timeout_ms=100,
    regression=True,
)
async def step_inputs_at_board_clock(dut: Any, run: Run) -> None:
    """With no filters, and with the filters at their slowest."""
    await _check_step_inputs(dut, run)


async def _check_step_inputs(dut: Any, run: Run) -> None:
    """DIR is right only from 200 ns before the trailing edge to 200 ns after it."""
    row = "tc8600f.step_inputs"
    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(12, ds=True)
        for phase_ns, inward in product(range(0, _XIN_PERIOD_NS, 10), (True, False)):
            await tb.shuffle_phase()
            await tb.meet_xin(phase_ns)
            tb.shifts.clear()
            edge_ns = now_ns() + 500
            for lines, hold_ns in [
                ({"step": True, "dir": not inward}, 300),
                ({"dir": inward}, 200),
                ({"step": False}, 200),
                ({"dir": not inward}, 300 * US),
            ]:
                tb.set(**lines)
                await after_ns(hold_ns)
            right = tb.directions == [INWARD if inward else OUTWARD]
            run.check(row, right, f"a step at {phase_ns} ns into XIN gave {tb.directions}")
            shift_ns = tb.shifts[0].time_ns if tb.shifts else math.inf
            run.measure("tc8600f.tAA", (shift_ns - edge_ns) / US)

        tb.shifts.clear()
        await tb.host.send(Step(inward=True, width_ns=400 * US, hold_ns=1))
        run.check(row, not tb.shifts, "the leading edge of a step moved the head")
        await wait_us(300)

        for lines, shifts in [
            ({"ds": False}, []),
            ({"ds": True, "wgate": True}, []),
            ({"wpsns": True}, [INWARD]),
        ]:
            tb.set(**lines)
            seen = await tb.shifts_from_step(inward=True)
            run.check(row, seen == shifts, f"after {lines} a step gave {seen}")

        # The drive may be deselected just after a step, and the next drive's must not reverse it.
        tb.shifts.clear()
        await tb.host.send(Step(inward=True, hold_ns=1))
        tb.set(ds=False)
        await tb.shifts_from_step(inward=False)
        run.check(row, tb.directions == [INWARD], f"a short select gave {tb.directions}")


@case(TOP, timeout_ms=200, regression=True)
async def blocked_steps(dut: Any, run: Run) -> None:
    """In each mode and direction, only a drive that is selected and not writing steps."""
    with Tc8600fTestbench(dut, run) as tb:
        for drive_type, option, shifts in [(12, False, 1), (12, True, 2), (8, True, 1)]:
            await tb.power_on(drive_type, option=option, tzsns=False)
            if drive_type == 8:
                await wait_ms(16)
                tb.set(tzsns=True)
                await wait_ms(4)
                tb.set(tzsns=False)
            for inward, selected, gate in product((True, False), repeat=3):
                for lines in ({"ds": selected}, {"wgate": gate}):
                    tb.set(**lines)
                    await wait_us(1)
                wanted = [INWARD if inward else OUTWARD] * shifts * (selected and not gate)
                assert await tb.shifts_from_step(inward, 3) == wanted


@case(TOP, timeout_ms=200)
async def two_step(dut: Any, run: Run) -> None:
    """Pulses that come before the second shift is due still get both of theirs."""
    with Tc8600fTestbench(dut, run) as tb:
        for drive_type, step_ms in product((12, 14), (6, 3, 1)):
            await tb.power_on(drive_type, option=True, ds=True)
            pulses = [INWARD, INWARD, OUTWARD, OUTWARD, INWARD]
            for pulse in pulses:
                await tb.shifts_from_step(pulse == INWARD, step_ms)
            await wait_ms(4)
            right = tb.directions == [pulse for pulse in pulses for _ in range(2)]
            run.check("tc8600f.two_step", right, f"at {step_ms} ms, shifts were {tb.directions}")


@case(TOP, cost_s=3, timeout_ms=600)
async def seek_limit(dut: Any, run: Run) -> None:
    async def expect_track(steps: int, track: int) -> None:
        await _quick_seek(tb, steps)
        message = f"{steps} steps left the head on track {mechanism.track}, not {track}"
        run.check("tc8600f.seek_limit", mechanism.track == track, message)

    with Tc8600fTestbench(dut, run) as tb:
        mechanism = tb.fit_mechanism(move_ms=_QUICK_MOVE_MS, inner_stop_track=100)
        await tb.power_on(1, option=True, ds=True)
        await tb.until_still()
        await tb.outputs.until("smps", True, 70)
        for steps, track in [(-2, 0), (90, 83), (-1, 82), (2, 83), (-90, 0), (1, 1)]:
            await expect_track(steps, track)

        await tb.power_on(1, option=False)
        await tb.until_still()
        await expect_track(90 - mechanism.track, 90)
        await expect_track(-92, -2)

        # The head has slipped four tracks inward of its count, and the host must get it home.
        await tb.hold_reset()
        mechanism = tb.fit_mechanism()
        await tb.power_on(1, option=True)
        await tb.until_still()
        mechanism = tb.fit_mechanism(move_ms=_QUICK_MOVE_MS, start_track=4)
        await expect_track(-1, 4)
        await tb.outputs.until("smps", True, 70)
        await expect_track(-6, 0)


@case(TOP, timeout_ms=100)
async def track_zero(dut: Any, run: Run) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(12, ds=True)
        for phase in range(4):
            for sensor, selected in [(False, True), (True, True), (True, False), (False, False)]:
                tb.set(tzsns=sensor, ds=selected)
                await wait_ms(RESPONSE_MS)
                right = tb["track0"] == (phase == 0 and sensor and selected)
                message = f"wrong at phase {phase}, sensor {sensor}, selected {selected}"
                run.check("tc8600f.track0", right, message)
            tb.set(ds=True)
            await tb.shifts_from_step(inward=True)

        for row, sensor in [("tCD", True), ("tCE", False), ("tCD", True)]:
            await tb.shuffle_phase()
            run.measure(f"tc8600f.{row}", await tb.delay_ns("track0", sensor, tzsns=sensor) / MS)

        for (row, double), inward in product([("tCA", False), ("tCB", True)], (True, False)):
            await tb.power_on(12, option=double)
            await wait_ms(RESPONSE_MS)
            run.measure("tc8600f.tCC", await _step_delay_ns(tb, inward, "track0", False) / US)
            await wait_ms(4)
            await tb.host.step(not inward)
            found = await tb.outputs.reaches("track0", True, 5)
            home = found and len(tb.shifts) == (4 if double else 2)
            delay_ns = now_ns() - tb.shifts[-1].time_ns if home else math.inf
            run.measure(f"tc8600f.{row}", delay_ns / US)


@case(TOP, cost_s=3, timeout_ms=700)
async def switch_filter(dut: Any, run: Run) -> None:
    """The count starts at 0 with the head on track 8, so it must restart at track 0."""
    with Tc8600fTestbench(dut, run) as tb:
        for tracks_a_step, step_ms, farthest in [(1, _QUICK_STEP_MS, 130), (2, 3.1, 48)]:
            await tb.hold_reset()
            mechanism = tb.fit_mechanism(
                move_ms=_QUICK_MOVE_MS, start_track=8, inner_stop_track=farthest
            )
            await tb.power_on(14, option=tracks_a_step == 2, ds=True)
            for goal in (12, -2, farthest, 44 - tracks_a_step):
                for _ in range(abs(goal - mechanism.track) // tracks_a_step):
                    await tb.shifts_from_step(goal > mechanism.track, step_ms)
                    message = f"SWFIL was {tb['swfil']} on track {mechanism.track}"
                    run.check("tc8600f.swfil", tb["swfil"] == (mechanism.track >= 44), message)
                assert mechanism.track == goal
            for row, inward in [("tGB", True), ("tGA", False)] * 2:
                await wait_ms(4)
                delay_ns = await _step_delay_ns(tb, inward, "swfil", inward)
                run.measure(f"tc8600f.{row}", delay_ns / MS)

        # With no sensor to restart it, the count sticks at its ends and does not wrap.
        await tb.hold_reset()
        mechanism.detach()
        await tb.power_on(14, tzsns=False)
        for steps, inner in [(-2, False), (43, False), (1, True), (215, True)]:
            await _quick_seek(tb, steps)
            run.check("tc8600f.swfil", tb["swfil"] == inner, f"SWFIL wrong after {steps} steps")
