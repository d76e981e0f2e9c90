"""The loop's answers to single pulses and short patterns, against its stated arithmetic."""

from itertools import product
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

from fluxbench.benches.dpll.testbench import (
    TOP,
    LoopResponse,
    gain,
    hold_in_reset,
    period_after_restart,
    play,
)
from fluxbench.runner.case import case
from fluxbench.runner.run import Run

_RESOLUTION = 0.001  # of a window: three steps of the pulse's fraction


@case(TOP, regression=True, cost_s=1)
async def gains(dut: Any, run: Run) -> None:
    for code in range(16):
        for late in (0.4, -0.4):
            response = await play(dut, [3 + late, 6], phase_gain=code)
            assert_allclose(response.errors, [late, -late * gain(code)], atol=_RESOLUTION)
    for code in range(4, 20):
        for late in (0.4, -0.4):
            response = await play(dut, [3 + late], phase_gain=2, frequency_gain=code)
            assert_allclose(response.periods[-1] - 1, late * gain(code), rtol=0.005)


@case(TOP, regression=True, cost_s=1)
async def window_edges(dut: Any, run: Run) -> None:
    for window in range(3, 7):
        for late, lands in ((0.499, 0), (0.501, 1), (-0.499, 0), (-0.501, -1)):
            response = await play(dut, [window + late], phase_gain=15)
            assert response.windows == [window + lands]
            assert_allclose(response.errors, [late - lands], atol=_RESOLUTION)


@case(TOP, regression=True, cost_s=1)
async def stray_pulses(dut: Any, run: Run) -> None:
    times = [4, 4.3, 5, 6, 7, 11.45, 12.45]
    expected = {0: [4, 5, 6, 7, 11, 12], 1: [4, 5, 6, 7, 11, 12], 2: [4, 6, 11], 3: [4, 7, 11]}
    for min_gap, windows in expected.items():
        response = await play(dut, times, phase_gain=15, min_gap=min_gap)
        assert response.windows == windows
        assert len(response.errors) == len(windows)
    for late in (0.2, 0.27, 0.45, -0.2, -0.27, -0.45):
        response = await play(dut, [3 + late, 6], phase_gain=0, bounded=True)
        assert_allclose(response.errors[1], -np.clip(late, -0.25, 0.25), atol=_RESOLUTION)


@case(TOP, regression=True, cost_s=1)
async def peak_shift(dut: Any, run: Run) -> None:
    """A run of close pulses, all 0.05 late, with its ends pushed apart; then one on time."""
    for short_gap in (1, 2, 3):
        # How many of the run steer: a lone pulse, a pair, or the middle of a longer run.
        for count, steering in ((1, 1), (2, 2), (3, 1), (4, 2), (5, 3)):
            windows = short_gap + 2 + short_gap * np.arange(count)
            times = windows + 0.05
            times[0] -= 0.3
            times[-1] += 0.3
            probe = windows[-1] + short_gap + 3
            response = await play(dut, [*times, probe], phase_gain=8, short_gap=short_gap)
            assert response.windows == [*windows, probe]
            assert_allclose(response.errors[-1], -0.05 * steering * gain(8), atol=_RESOLUTION)


@case(TOP, regression=True, cost_s=1)
async def frequency(dut: Any, run: Run) -> None:
    for period in (0.9, 1.1):
        windows = [*range(2, 80, 2), 400]  # It holds through the 322 empty windows at the end.
        response = await play(dut, [period * w for w in windows], phase_gain=2, frequency_gain=6)
        assert response.windows == windows
        assert_allclose(response.periods[-1], period, atol=0.01)
    for drift, bound in ((0.001, 1.125), (-0.001, 0.875)):
        times = np.cumsum(2 * (1 + drift * np.arange(1, 150)))
        response = await play(dut, list(times), phase_gain=2, frequency_gain=8)
        farthest = max(response.periods, key=lambda period: abs(period - 1))
        assert 0.875 <= farthest <= 1.125
        assert_allclose(farthest, bound, atol=0.01)


@case(TOP, regression=True, cost_s=1)
async def restart_and_reset(dut: Any, run: Run) -> None:
    """In a restart each pulse centres the window at once, whatever else is set."""
    for short_gap, bounded in product(range(4), (False, True)):
        response = await play(
            dut,
            [3.4, 4.8, 5.4, 9.8],
            phase_gain=8,
            frequency_gain=4,
            short_gap=short_gap,
            bounded=bounded,
            restarting=True,
        )
        assert_allclose(response.errors, [0.4, 0.4, -0.4, 0.4], atol=_RESOLUTION)
        assert set(response.periods) == {1}
    response = await play(dut, [3.4], phase_gain=2, frequency_gain=6)
    assert response.periods[-1] > 1.04
    assert await period_after_restart(dut) == 1
    await play(dut, [3.4], phase_gain=2, frequency_gain=6)
    assert await hold_in_reset(dut) == LoopResponse(periods=[1])


@case(TOP, regression=True, cost_s=1)
async def plain_loop(dut: Any, run: Run) -> None:
    """With no short gap, a pulse steers within its own window, once, and loses no bit."""
    response = await play(dut, [3.2, 4.2, 5.2], phase_gain=2)
    assert_allclose(response.errors, [0.2, 0.1, 0.05], atol=_RESOLUTION)
    for code in range(6, 15, 2):
        response = await play(dut, [2.7], phase_gain=15, frequency_gain=code)
        assert_allclose(response.periods[3:], 1 + response.errors[0] * gain(code), rtol=1e-12)
