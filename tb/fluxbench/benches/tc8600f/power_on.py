"""The moves that follow reset, on a mechanism of real speed."""

from typing import Any

import numpy as np

from fluxbench.benches.tc8600f.rig import INWARD, OUTWARD, TOP, Rig, Shift, wait_ms
from fluxbench.components.simtime import MS
from fluxbench.sim.case import case
from fluxbench.sim.run import Run
from fluxmodels.mechanism import Faults

_STEP_MS, _SETTLE_MS = 3, 15
# The datasheet gives these times no limits, so they get the tolerance of the clock.
_TOLERANCE = 0.025


def _gaps_are(shifts: list[Shift], gap_ms: float) -> bool:
    gaps_ms = np.diff([shift.time_ns for shift in shifts]) / MS
    return bool(gaps_ms.size) and np.allclose(gaps_ms, gap_ms, rtol=_TOLERANCE)


async def _power_on(rig: Rig, option: bool, stuck: bool | None = None, **settings: int) -> int:
    """Gives the track on which the head comes to rest."""
    await rig.hold_reset()
    mechanism = rig.fit_mechanism(**settings)
    mechanism.set_faults(Faults(stuck_track_zero=stuck))
    await rig.power_on(2, option=option, ds=True)
    await rig.until_still()
    return mechanism.track


@case(TOP, cost_s=3, timeout_ms=500)
async def step_in(dut: Any, run: Run) -> None:
    row = "tc8600f.step_in"
    with Rig(dut, run) as rig:
        for last in (0, 1, 3):
            await _power_on(rig, False, sensor_last_track=last)
            right = rig.directions == [INWARD] * (last + 1)
            run.check(row, right, f"a sensor up to track {last} gave {rig.directions}")

        await _power_on(rig, False, start_track=40)
        run.check(row, not rig.shifts, "the head stepped in though the sensor was clear")

        await _power_on(rig, True, stuck=True)
        right = rig.directions == [INWARD] * 15 + [OUTWARD] * 3
        run.check(row, right, f"a sensor that never clears gave {rig.directions}")
        run.check(row, _gaps_are(rig.shifts[:15], _STEP_MS), "the steps were not 3 ms apart")
        settled = _gaps_are(rig.shifts[14:16], _STEP_MS + _SETTLE_MS)
        run.check(row, settled, "the last step's 3 ms were not followed by 15 ms")

        # The host is ignored while the head steps in and settles, and obeyed after.
        await rig.power_on(2)
        for _ in range(12):
            await rig.shifts_from_step(False, 5)
        await wait_ms(4)
        await rig.shifts_from_step(False)
        right = rig.directions == [INWARD] * 15 + [OUTWARD]
        run.check(row, right, f"with a host stepping meanwhile, the shifts were {rig.directions}")


@case(TOP, cost_s=7, timeout_ms=1500)
async def return_to_zero(dut: Any, run: Run) -> None:
    row = "tc8600f.return_to_zero"
    with Rig(dut, run) as rig:
        for start in (-2, 0, 1, 83):
            track = await _power_on(rig, True, start_track=start)
            run.check(row, track == 0, f"from track {start} the head went to {track}")
            run.check(row, rig["track0"], f"no TRACK0 after starting on track {start}")
            run.check(row, rig.directions[-1:] == [OUTWARD], "it did not arrive from inside")

        await _power_on(rig, True, stuck=False)
        right = rig.directions == [OUTWARD] * 200
        run.check(row, right, f"with a dead sensor it made {len(rig.shifts)} shifts")
        run.check(row, _gaps_are(rig.shifts, _STEP_MS), "the steps were not 3 ms apart")
        for inward in (False, True):
            run.check(row, await rig.shifts_from_step(inward), "no step after it gave up")
