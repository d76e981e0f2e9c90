"""Plays pulses into the loop and collects its response. Times are in windows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import ClockCycles, FallingEdge

from fluxbench.components.simtime import after_ns, now_ns, until_ns
from fluxbench.runner.case import Top

_ERROR_BITS = 10
_PERIOD_BITS = 17
_CLOCK_NS = 1000
_WINDOW_CLOCKS = 12.25  # Not whole, so that windows end at several fractions of a clock.
_WINDOW_NS = _WINDOW_CLOCKS * _CLOCK_NS
NO_GAIN = 31  # 3/4 of 2**-15

TOP = Top(
    "dpll_bench",
    (Path(__file__).with_name("dpll_bench.v"),),
    {"ERROR_BITS": _ERROR_BITS, "PERIOD_BITS": _PERIOD_BITS},
)


@dataclass
class LoopResponse:
    """`windows` are those that held a pulse, counted from the one on which the loop centred."""

    windows: list[int] = field(default_factory=list)
    errors: list[float] = field(default_factory=list)
    periods: list[float] = field(default_factory=list)  # at the end of each window


def gain(code: int) -> float:
    return (0.75 if code % 2 else 1) / 2 ** (code // 2)


async def play(
    dut: Any,
    times: Sequence[float],
    *,
    phase_gain: int,
    frequency_gain: int = NO_GAIN,
    short_gap: int = 0,
    min_gap: int = 1,
    bounded: bool = False,
    restarting: bool = False,
) -> LoopResponse:
    """Centre the loop on a pulse at time 0, then send `times`, the first of them after 2.

    `restart` falls after that first pulse, unless `restarting`.
    """
    dut.run.value = 0
    dut.restart.value = 1
    dut.nominal.value = round(_WINDOW_CLOCKS * 2**_PERIOD_BITS)
    dut.phase_gain.value, dut.frequency_gain.value = phase_gain, frequency_gain
    dut.short_gap.value, dut.min_gap.value, dut.bounded.value = short_gap, min_gap, int(bounded)
    await ClockCycles(dut.clk, 4)
    await FallingEdge(dut.clk)
    dut.run.value = 1
    response = LoopResponse()
    recorder = cocotb.start_soon(_record(dut, response))
    zero_ns = now_ns() + 1.123 * _WINDOW_NS
    await _pulse(dut, zero_ns)
    await until_ns(zero_ns + _WINDOW_NS)
    dut.restart.value = int(restarting)
    for time in times:
        await _pulse(dut, zero_ns + time * _WINDOW_NS)
    await after_ns(6 * _WINDOW_NS)
    recorder.cancel()
    first, *others = response.windows
    return LoopResponse(
        [window - first for window in others], response.errors[1:], response.periods[first:]
    )


async def hold_in_reset(dut: Any) -> LoopResponse:
    """The response while `run` is low and pulses still come, with `restart` low."""
    dut.run.value = dut.restart.value = 0
    await ClockCycles(dut.clk, 4)
    response = LoopResponse()
    recorder = cocotb.start_soon(_record(dut, response))
    for _ in range(4):
        await _pulse(dut, now_ns() + 2.3 * _WINDOW_NS)
    recorder.cancel()
    response.periods.append(_period(dut))
    return response


async def period_after_restart(dut: Any) -> float:
    """`restart` is high for a moment in which no pulse comes."""
    for level in (1, 0):
        dut.restart.value = level
        await ClockCycles(dut.clk, 4)
    return _period(dut)


def _period(dut: Any) -> float:
    return int(dut.period.value) / 2**_PERIOD_BITS / _WINDOW_CLOCKS


async def _pulse(dut: Any, time_ns: float) -> None:
    await until_ns(time_ns)
    dut.flux.value = 1
    await after_ns(1)
    dut.flux.value = 0


async def _record(dut: Any, response: LoopResponse) -> None:
    while True:
        await FallingEdge(dut.clk)
        if int(dut.error_valid.value):
            response.errors.append(dut.error.value.to_signed() / 2**_ERROR_BITS / _WINDOW_CLOCKS)
        if int(dut.cell_valid.value):
            if int(dut.cell_bit.value):
                response.windows.append(len(response.periods))
            response.periods.append(_period(dut))
