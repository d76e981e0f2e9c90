"""RLL mode: the chip is a bare loop. X1 runs at the code rate, one cycle a window."""

import numpy as np

from fluxbench.benches.am9582.rig import LEAST_CLOCKS_PER_CELL, Rig, rig_case
from fluxbench.benches.am9582.streams import as_text
from fluxbench.components.controller_modes import Density, Mode
from fluxbench.components.simtime import now_ns
from fluxmodels.codes import Code
from fluxmodels.flux import Flux, Times

_ROW = "am9582.rll"
_PREAMBLE_PULSES = 32
# A decoder clocked by 2f needs each pulse to keep its place in the cycle.
_WANDER_WINDOWS = 0.25


@rig_case(cost_s=2)
async def rll(rig: Rig) -> None:
    for code_rate_khz in (10_000, 15_000):
        # Two windows make a bit.
        clocks_per_window = LEAST_CLOCKS_PER_CELL / 2 + rig.rng.uniform(0.1, 0.9)
        await rig.start(Density.HARD_DISK, code_rate_khz, clocks_per_cell=clocks_per_window)
        rig.dut.fam.value = Mode.RLL.fam
        for speed_percent in (-6, 0, 6):
            await _check_idle(rig)
            await _check_read(rig, speed_percent)


@rig_case(cost_s=2)
async def rll_change_over(rig: Rig) -> None:
    """2f has no runt as RG moves it, and leaving RLL with RG high starts a true search."""
    await rig.start(Density.HARD_DISK)
    rig.dut.fam.value = Mode.RLL.fam
    await rig.wait_cells(4)
    start_ns = now_ns()
    for level in (1, 0) * 24:
        rig.dut.rg.value = level
        await rig.wait_cells(rig.rng.uniform(6, 7))
    narrowest = np.diff(rig.pins["fddam_2f"].changes(start_ns)).min()
    assert narrowest > 0.4 * rig.cell_ns, f"a {narrowest:g} ns pulse on 2f"

    rig.dut.rg.value = 1
    await rig.source.send(rig.flux("100000" * _PREAMBLE_PULSES))
    start_ns = now_ns()
    rig.dut.fam.value = Mode.HD_AM.fam
    await rig.wait_cells(16)
    assert rig.on_reference(start_ns, now_ns()), "RLL pulses were taken for a sync field"
    assert await rig.reads_right(Mode.HD_AM), "misread the first field after RLL"


async def _check_idle(rig: Rig) -> None:
    await rig.wait_cells(4)
    start_ns = now_ns()
    await rig.wait_cells(100)
    cycles = len(rig.pins["fddam_2f"].rises(start_ns))
    rig.run.check(_ROW, abs(cycles - 100) <= 1, f"idle, 2f made {cycles} cycles in 100 of X1")


async def _check_read(rig: Rig, speed_percent: float) -> None:
    cells = "100" * _PREAMBLE_PULSES + as_text(Code.RLL.encode(rig.rng.bytes(24)))
    windows = np.array([index for index, cell in enumerate(cells) if cell == "1"])
    times_ns = (windows + rig.rng.uniform(1, 2)) * rig.cell_ns / (1 + speed_percent / 100)
    start_ns = now_ns()
    rig.dut.rg.value = 1
    await rig.source.send(Flux(times_ns, duration_ns=times_ns[-1] + rig.cell_ns))
    await rig.wait_cells(2)
    rig.dut.rg.value = 0

    pulses_ns, rddat = start_ns + times_ns, rig.pins["rddat"]
    passed = _same(rddat.rises(start_ns), pulses_ns)
    passed = passed and _same(rddat.falls(pulses_ns[0]), pulses_ns + rig.source.high_ns)
    rig.run.check(_ROW, passed, "RDDAT is not a copy of the input")
    rig.run.check(_ROW, rig.on_reference(start_ns, now_ns()), "RD/REF CLK left the reference")
    rig.run.check(_ROW, rig.pins["amf"].levels_seen(start_ns) == {"0"}, "AMF rose")

    cycles_ns = rig.pins["fddam_2f"].rises(start_ns)
    places = np.interp(pulses_ns, cycles_ns, np.arange(len(cycles_ns))) - windows
    wander = np.ptp(places[_PREAMBLE_PULSES:])
    rig.run.check(
        _ROW,
        wander <= _WANDER_WINDOWS,
        f"at {speed_percent:+} % speed, pulses wander {wander:.2f} cycles against 2f",
    )
    phases = places[_PREAMBLE_PULSES:]
    rig.run.check(_ROW, np.ptp(np.floor(phases)) == 0, "pulses fall on either side of 2f's rise")
    narrowest = np.diff(rig.pins["fddam_2f"].changes(pulses_ns[_PREAMBLE_PULSES])).min()
    rig.run.check(_ROW, narrowest > rig.cell_ns / 4, f"a {narrowest:g} ns pulse on 2f")


def _same(seen_ns: Times, sent_ns: Times) -> bool:
    return len(seen_ns) == len(sent_ns) and np.allclose(seen_ns, sent_ns, rtol=0, atol=0.01)
