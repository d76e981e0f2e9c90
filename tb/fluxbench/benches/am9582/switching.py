"""The switching characteristics of the outputs, and the change-over of RD/REF CLK."""

import cocotb
import numpy as np

from fluxbench.benches.am9582.patterns import DATA_MARK, GAP, encode, field
from fluxbench.benches.am9582.testbench import INSTANT_NS, Am9582Testbench, am9582_case, delays_ns
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.components.simtime import now_ns

_NO_GATE_DELAY = (
    "RTL has no gate delay: this shows that the output follows that very edge, not a later clk."
)
_PHASES = 8
# The change-over may stretch a half cycle, but a controller must see no runt and no long stall.
_SHORTEST_HALF_CELLS = 0.4
_LONGEST_HALF_CELLS = 2.5
_CHANGE_OVER_CELLS = 6
# One for rounding an edge to `clk`, and the rest for the loop's corrections.
_READ_CLOCK_JITTER_CLOCKS = 1.5


@am9582_case(cost_s=3)
async def output_delays(tb: Am9582Testbench) -> None:
    """At the slow rates a `clk` is longer than any limit, so an output that waits for it fails."""
    for mode, rate_kbps in (
        (Am9582Mode.FM_DDAM, 125),
        (Am9582Mode.MFM_AM, 250),
        (Am9582Mode.HD_AM, 5000),
    ):
        await tb.start(mode.density, rate_kbps)
        await _measure_reference(tb)
        for _ in range(_PHASES):
            await _measure_read(tb, mode)
            await _measure_write(tb, mode)
    for number in (5, 6, 7, 10, 11, 21, 22, 36):
        tb.run.note(f"am9582.ac{number}", _NO_GATE_DELAY)


async def _measure_reference(tb: Am9582Testbench) -> None:
    await tb.dut.x1.rising_edge
    start_ns = now_ns()
    await tb.wait_cells(32)
    since_ns = tb.pins["rd_ref_clk"].rises(start_ns) - start_ns
    delays = (since_ns + INSTANT_NS) % tb.x1_ns - INSTANT_NS
    tb.run.measure("am9582.ac36", *abs(delays.round(3)))


async def _measure_read(tb: Am9582Testbench, mode: Am9582Mode) -> None:
    start_ns, pins = now_ns(), tb.pins
    right = await tb.reads_right(mode, 2, speed_percent=tb.rng.uniform(-3, 3))
    assert right, f"the data after {mode.name} was misread"
    edges_ns = pins["rd_ref_clk"].rises(start_ns)
    (found_ns,), (closed_ns,) = pins["amf"].rises(start_ns), pins["rg"].falls(start_ns)
    changes_ns = pins["rddat"].changes(found_ns - tb.cell_ns / 2, closed_ns)
    tb.run.measure("am9582.ac7", *delays_ns(edges_ns, changes_ns))
    tb.run.measure("am9582.ac5", *delays_ns(edges_ns, pins["amf"].rises(start_ns)))
    tb.run.measure("am9582.ac6", _release_delay_ns(tb, "amf", start_ns))
    if mode is Am9582Mode.FM_DDAM:
        tb.run.measure("am9582.ac10", *delays_ns(edges_ns, pins["fddam_2f"].rises(start_ns)))
        tb.run.measure("am9582.ac11", _release_delay_ns(tb, "fddam_2f", start_ns))


async def _measure_write(tb: Am9582Testbench, mode: Am9582Mode) -> None:
    start_ns, pins = now_ns(), tb.pins
    assert await tb.writes_right(mode, 2), f"the data after {mode.name} was miswritten"
    edges_ns = pins["rd_ref_clk"].rises(start_ns)
    tb.run.measure("am9582.ac21", *delays_ns(edges_ns, pins["amf"].rises(start_ns)))
    tb.run.measure("am9582.ac22", _release_delay_ns(tb, "amf", start_ns))
    if mode is Am9582Mode.HD_AM:
        tb.run.measure("am9582.ac42", *pins["mfm_wrdat"].widths("1", start_ns))
        tb.run.measure("am9582.ac43", *pins["mfm_wrdat"].widths("0", start_ns))


def _release_delay_ns(tb: Am9582Testbench, pin: str, start_ns: float) -> float:
    (released_ns,), (fell_ns,) = tb.pins["amc"].falls(start_ns), tb.pins[pin].falls(start_ns)
    assert fell_ns >= released_ns, f"{pin} fell before AMC"
    return float(fell_ns - released_ns)


@am9582_case(cost_s=4)
async def clock_switch(tb: Am9582Testbench) -> None:
    for density, phases in ((Density.HARD_DISK, 32), (Density.MFM, 8), (Density.FM, 8)):
        await tb.start(density)
        start_ns, clock = now_ns(), tb.pins["rd_ref_clk"]
        tb.dut.fam.value = DATA_MARK[density].fam
        for phase in range(phases):
            # With AMC the read clock lasts until RG falls, and without it until the time-out.
            await tb.apply([(now_ns() + tb.cell_ns, "amc", int(phase % 4 < 2))])
            await _switch_over_and_back(tb, phase / phases, 4 if phase % 2 else -4)
        halves = np.diff(clock.changes(start_ns)) / tb.cell_ns
        tb.run.check(
            "am9582.clock_switch",
            halves.min() >= _SHORTEST_HALF_CELLS and halves.max() <= _LONGEST_HALF_CELLS,
            f"{density.value}: half cycles of {halves.min():.2f} to {halves.max():.2f} cells",
        )
        if density is Density.HARD_DISK:
            tb.run.measure("am9582.ac1", *clock.widths("1", start_ns))
            tb.run.measure("am9582.ac2", *clock.widths("0", start_ns))


async def _switch_over_and_back(tb: Am9582Testbench, phase: float, speed_percent: float) -> None:
    """The flux runs off speed, so that the two clocks can be told apart by their periods."""
    row, cell_ns = "am9582.clock_switch", tb.cell_ns / (1 + speed_percent / 100)
    gap = encode(tb.density, GAP[:1], "1")
    cells = gap + "00" + field(DATA_MARK[tb.density], GAP)
    await tb.dut.rd_ref_clk.rising_edge
    start_ns = now_ns()
    flux = tb.flux(cells, start_ns=phase * tb.cell_ns, speed_percent=speed_percent)
    eighth_pulse_ns = start_ns + flux.times_ns[gap.count("1") + 7]
    closed_ns = start_ns + flux.duration_ns - tb.rng.uniform(0, tb.cell_ns)
    playing = cocotb.start_soon(tb.source.send(flux))
    await tb.apply([(start_ns, "rg", 1), (closed_ns, "rg", 0)])
    await tb.wait_cells(_CHANGE_OVER_CELLS + 4)
    await playing

    tb.run.check(row, tb.on_reference(start_ns, eighth_pulse_ns), "left REF CLK before sync")
    switched_ns = eighth_pulse_ns + _CHANGE_OVER_CELLS * cell_ns
    rises_ns = tb.pins["rd_ref_clk"].rises(switched_ns, switched_ns + 16 * cell_ns)
    period_ns = np.diff(rises_ns).mean()
    tb.run.check(
        row,
        abs(period_ns - cell_ns) < abs(period_ns - tb.cell_ns),
        f"after sync the period is {period_ns:.1f} ns, and the flux's {cell_ns:.1f}",
    )
    _measure_cycles(tb, start_ns, cell_ns)
    back = tb.on_reference(closed_ns + _CHANGE_OVER_CELLS * tb.cell_ns, now_ns())
    tb.run.check(row, back, "not back on REF CLK after RG fell")


def _measure_cycles(tb: Am9582Testbench, start_ns: float, disk_cell_ns: float) -> None:
    """Switching characteristic 3, in bit cells of the source that RD/REF CLK follows."""
    row = "am9582.ac3"
    cycles_ns = np.diff(tb.pins["rd_ref_clk"].rises(start_ns))
    reference = abs(cycles_ns - tb.cell_ns) < INSTANT_NS
    changing = ~reference & (np.roll(reference, 1) | np.roll(reference, -1))
    reading_ns = cycles_ns[~reference & ~changing]
    tb.run.measure(row, *(cycles_ns[reference] / tb.cell_ns).round(6))
    tb.run.measure(row, *cycles_ns[changing] / min(tb.cell_ns, disk_cell_ns))
    tb.run.check(
        row,
        abs(reading_ns - disk_cell_ns).max() <= _READ_CLOCK_JITTER_CLOCKS * tb.clk_ns,
        f"read clock cycles of {reading_ns.min():.1f} to {reading_ns.max():.1f} ns "
        f"in a bit cell of {disk_cell_ns:.1f}",
    )
    tb.run.note(
        row,
        "The read clock follows the disk, and its edges fall on clk: each of its cycles is held to "
        f"the disk's bit cell within {_READ_CLOCK_JITTER_CLOCKS:g} clk periods.",
    )
