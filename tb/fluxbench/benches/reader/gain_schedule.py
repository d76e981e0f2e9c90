"""Which gains and rules steer in each part of a field, and what a free run delivers."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cocotb.triggers import ClockCycles, FallingEdge
from numpy.testing import assert_allclose

from fluxbench.runner.case import Top, case
from fluxbench.runner.run import Run

_TOP = Top("reader_bench", (Path(__file__).with_name("reader_bench.v"),))
_WINDOW_CLOCKS = 32
_NOMINAL = _WINDOW_CLOCKS << 10
_LATE_WINDOWS = 0.375
_A1 = f"{0x4489:016b}"
# The phase gain is 1/4 throughout; the frequency gains tell the stages of a field apart.
_FREQUENCY_GAINS = {"acquire": (6, 1 / 8), "settle": (8, 1 / 16), "track": (10, 1 / 32)}


@dataclass
class ReaderResponse:
    """`periods` are shares of the nominal, one for each clock."""

    periods: list[float] = field(default_factory=list)
    delivered: str = ""


async def _play(dut: Any, cells: str, *, free_run: bool = False) -> ReaderResponse:
    """A 1 is a pulse in its place, and an L a late one."""
    dut.run.value, dut.free_run.value, dut.bounded.value = 0, int(free_run), 1
    for stage, (code, _) in _FREQUENCY_GAINS.items():
        getattr(dut, stage).value = 4 << 5 | code
    await ClockCycles(dut.clk, 4)
    dut.run.value = 1
    response = ReaderResponse()
    for cell in cells + "0000":
        pulse_clock = {"1": 12, "L": 12 + _LATE_WINDOWS * _WINDOW_CLOCKS}.get(cell)
        for clock in range(_WINDOW_CLOCKS):
            await FallingEdge(dut.clk)
            dut.pulse.value = clock == pulse_clock
            response.periods.append(int(dut.period.value) / _NOMINAL)
            assert int(dut.synced.value) or not int(dut.bit_clock.value), "a clock before sync"
            if int(dut.bit_valid.value) and int(dut.delivering.value):
                response.delivered += str(dut.cells.value)
    return response


@case(_TOP, regression=True, cost_s=1)
async def gain_stages(dut: Any, run: Run) -> None:
    """Before sync a late pulse steers at once and in full. Later it waits, and is bounded."""
    for stage, lead, correction, wait_windows in (
        ("acquire", "10" * 4, _LATE_WINDOWS, 0),
        ("settle", "10" * 10 + "00", 0.25, 2),
        ("track", "10" * 10 + _A1 + "000", 0.25, 2),
    ):
        periods = (await _play(dut, lead + "L")).periods
        pulse_clock = round((len(lead) + 2 * _LATE_WINDOWS) * _WINDOW_CLOCKS)
        steered_clock = next(n for n, period in enumerate(periods) if period > 1.002)
        assert (steered_clock - pulse_clock) // _WINDOW_CLOCKS == wait_windows, stage
        assert_allclose(
            periods[steered_clock] - 1, correction * _FREQUENCY_GAINS[stage][1], rtol=0.02
        )


@case(_TOP, regression=True, cost_s=1)
async def free_run(dut: Any, run: Run) -> None:
    """Any eight pulses will do, and then every window comes out, though no mark ever does."""
    cells = "".join("1" + "0" * gap for gap in run.rng.integers(2, 8, 24))
    assert not (await _play(dut, cells)).delivered, "cells with no sync field and no mark"
    delivered = (await _play(dut, cells, free_run=True)).delivered
    from_ninth = cells.split("1", 8)[-1].strip("0")
    assert delivered.rstrip("0").endswith(from_ninth), f"delivered {delivered} of {cells}"
    assert delivered.count("1") <= cells.count("1") - 7, "delivered before the eighth pulse"


@case(_TOP, regression=True, cost_s=1)
async def broken_sync(dut: Any, run: Run) -> None:
    """A missing clock pulse, or a pulse in a data window, undoes what the run had taught."""
    for ending in ("000", "1"):
        periods = (await _play(dut, "10" * 4 + "L" + ending)).periods
        until_next_clock_window = periods[: (10 + len(ending)) * _WINDOW_CLOCKS]
        assert max(periods) > 1.04 and until_next_clock_window[-1] == 1, ending
