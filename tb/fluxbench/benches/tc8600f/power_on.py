"""The moves that follow reset, on a mechanism of real speed."""

from typing import Any

import numpy as np

from fluxbench.benches.tc8600f.testbench import (
    INWARD,
    OUTWARD,
    TOP,
    Shift,
    Tc8600fTestbench,
    wait_ms,
)
from fluxbench.components.simtime import MS
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.mechanism import Faults

_STEP_MS, _SETTLE_MS = 3, 15
# The datasheet gives these times no limits, so they get the tolerance of the clock.
_TOLERANCE = 0.025


def _gaps_are(shifts: list[Shift], gap_ms: float) -> bool:
    gaps_ms = np.diff([shift.time_ns for shift in shifts]) / MS
    return bool(gaps_ms.size) and np.allclose(gaps_ms, gap_ms, rtol=_TOLERANCE)


async def _power_on(
    tb: Tc8600fTestbench, option: bool, stuck: bool | None = None, **settings: int
) -> int:
    """Gives the track on which the head comes to rest."""
    await tb.hold_reset()
    mechanism = tb.fit_mechanism(**settings)
    mechanism.set_faults(Faults(stuck_track_zero=stuck))
    await tb.power_on(2, option=option, ds=True)
    await tb.until_still()
    return mechanism.track


@case(TOP, cost_s=3, timeout_ms=500)
async def step_in(dut: Any, run: Run) -> None:
    row = "tc8600f.step_in"
    with Tc8600fTestbench(dut, run) as tb:
        for last in (0, 1, 3):
            await _power_on(tb, False, sensor_last_track=last)
            right = tb.directions == [INWARD] * (last + 1)
            run.check(row, right, f"a sensor up to track {last} gave {tb.directions}")

        await _power_on(tb, False, start_track=40)
        run.check(row, not tb.shifts, "the head stepped in though the sensor was clear")

        await _power_on(tb, True, stuck=True)
        right = tb.directions == [INWARD] * 15 + [OUTWARD] * 3
        run.check(row, right, f"a sensor that never clears gave {tb.directions}")
        run.check(row, _gaps_are(tb.shifts[:15], _STEP_MS), "the steps were not 3 ms apart")
        settled = _gaps_are(tb.shifts[14:16], _STEP_MS + _SETTLE_MS)
        run.check(row, settled, "the last step's 3 ms were not followed by 15 ms")

        # The host is ignored while the head steps in and settles, and obeyed after.
        await tb.power_on(2)
        for _ in range(12):
            await tb.shifts_from_step(False, 5)
        await wait_ms(4)
        await tb.shifts_from_step(False)
        right = tb.directions == [INWARD] * 15 + [OUTWARD]
        run.check(row, right, f"with a host stepping meanwhile, the shifts were {tb.directions}")


@case(TOP, cost_s=7, timeout_ms=1500)
async def return_to_zero(dut: Any, run: Run) -> None:
    row = "tc8600f.return_to_zero"
    with Tc8600fTestbench(dut, run) as tb:
        for start in (-2, 0, 1, 83):
            track = await _power_on(tb, True, start_track=start)
            run.check(row, track == 0, f"from track {start} the head went to {track}")
            run.check(row, tb["track0"], f"no TRACK0 after starting on track {start}")
            run.check(row, tb.directions[-1:] == [OUTWARD], "it did not arrive from inside")

        await _power_on(tb, True, stuck=False)
        right = tb.directions == [OUTWARD] * 200
        run.check(row, right, f"with a dead sensor it made {len(tb.shifts)} shifts")
        run.check(row, _gaps_are(tb.shifts, _STEP_MS), "the steps were not 3 ms apart")
        for inward in (False, True):
            run.check(row, await tb.shifts_from_step(inward), "no step after it gave up")
