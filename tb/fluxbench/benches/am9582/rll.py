"""RLL mode: the chip is a bare loop. X1 runs at the code rate, one cycle a window."""

import numpy as np

from fluxbench.benches.am9582.patterns import as_text
from fluxbench.benches.am9582.testbench import LEAST_CLOCKS_PER_CELL, Am9582Testbench, am9582_case
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.components.simtime import now_ns
from fluxmodels.codes import Code
from fluxmodels.flux import Flux, Times

_ROW = "am9582.rll"
_PREAMBLE_PULSES = 32
# A decoder clocked by 2f needs each pulse to keep its place in the cycle.
_WANDER_WINDOWS = 0.25


@am9582_case(cost_s=2)
async def rll(tb: Am9582Testbench) -> None:
    for code_rate_khz in (10_000, 15_000):
        # Two windows make a bit.
        clocks_per_window = LEAST_CLOCKS_PER_CELL / 2 + tb.rng.uniform(0.1, 0.9)
        await tb.start(Density.HARD_DISK, code_rate_khz, clocks_per_cell=clocks_per_window)
        tb.dut.fam.value = Am9582Mode.RLL.fam
        for speed_percent in (-6, 0, 6):
            await _check_idle(tb)
            await _check_read(tb, speed_percent)


@am9582_case(cost_s=2)
async def rll_change_over(tb: Am9582Testbench) -> None:
    """2f has no runt as RG moves it, and leaving RLL with RG high starts a true search."""
    await tb.start(Density.HARD_DISK)
    tb.dut.fam.value = Am9582Mode.RLL.fam
    await tb.wait_cells(4)
    start_ns = now_ns()
    for level in (1, 0) * 24:
        tb.dut.rg.value = level
        await tb.wait_cells(tb.rng.uniform(6, 7))
    narrowest = np.diff(tb.pins["fddam_2f"].changes(start_ns)).min()
    assert narrowest > 0.4 * tb.cell_ns, f"a {narrowest:g} ns pulse on 2f"

    tb.dut.rg.value = 1
    await tb.source.send(tb.flux("100000" * _PREAMBLE_PULSES))
    start_ns = now_ns()
    tb.dut.fam.value = Am9582Mode.HD_AM.fam
    await tb.wait_cells(16)
    assert tb.on_reference(start_ns, now_ns()), "RLL pulses were taken for a sync field"
    assert await tb.reads_right(Am9582Mode.HD_AM), "misread the first field after RLL"


async def _check_idle(tb: Am9582Testbench) -> None:
    await tb.wait_cells(4)
    start_ns = now_ns()
    await tb.wait_cells(100)
    cycles = len(tb.pins["fddam_2f"].rises(start_ns))
    tb.run.check(_ROW, abs(cycles - 100) <= 1, f"idle, 2f made {cycles} cycles in 100 of X1")


async def _check_read(tb: Am9582Testbench, speed_percent: float) -> None:
    cells = "100" * _PREAMBLE_PULSES + as_text(Code.RLL.encode(tb.rng.bytes(24)))
    windows = np.array([index for index, cell in enumerate(cells) if cell == "1"])
    times_ns = (windows + tb.rng.uniform(1, 2)) * tb.cell_ns / (1 + speed_percent / 100)
    start_ns = now_ns()
    tb.dut.rg.value = 1
    await tb.source.send(Flux(times_ns, duration_ns=times_ns[-1] + tb.cell_ns))
    await tb.wait_cells(2)
    tb.dut.rg.value = 0

    pulses_ns, rddat = start_ns + times_ns, tb.pins["rddat"]
    passed = _same(rddat.rises(start_ns), pulses_ns)
    passed = passed and _same(rddat.falls(pulses_ns[0]), pulses_ns + tb.source.high_ns)
    tb.run.check(_ROW, passed, "RDDAT is not a copy of the input")
    tb.run.check(_ROW, tb.on_reference(start_ns, now_ns()), "RD/REF CLK left the reference")
    tb.run.check(_ROW, tb.pins["amf"].levels_seen(start_ns) == {"0"}, "AMF rose")

    cycles_ns = tb.pins["fddam_2f"].rises(start_ns)
    places = np.interp(pulses_ns, cycles_ns, np.arange(len(cycles_ns))) - windows
    wander = np.ptp(places[_PREAMBLE_PULSES:])
    tb.run.check(
        _ROW,
        wander <= _WANDER_WINDOWS,
        f"at {speed_percent:+} % speed, pulses wander {wander:.2f} cycles against 2f",
    )
    phases = places[_PREAMBLE_PULSES:]
    tb.run.check(_ROW, np.ptp(np.floor(phases)) == 0, "pulses fall on either side of 2f's rise")
    narrowest = np.diff(tb.pins["fddam_2f"].changes(pulses_ns[_PREAMBLE_PULSES])).min()
    tb.run.check(_ROW, narrowest > tb.cell_ns / 4, f"a {narrowest:g} ns pulse on 2f")


def _same(seen_ns: Times, sent_ns: Times) -> bool:
    return len(seen_ns) == len(sent_ns) and np.allclose(seen_ns, sent_ns, rtol=0, atol=0.01)
