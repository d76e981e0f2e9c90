"""RLL mode: the chip is a bare loop. X1 runs at the code rate, one cycle a window."""

import numpy as np

from fluxbench.benches.am9582.board_clocks import BOARD_CLOCKS_MHZ
from fluxbench.benches.am9582.coverage import READS, RLL_GAPS, speed_name
from fluxbench.benches.am9582.patterns import as_text
from fluxbench.benches.am9582.ringing import CLEAN, Ringing
from fluxbench.benches.am9582.testbench import Am9582Testbench, am9582_case
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.components.simtime import now_ns
from fluxmodels.codes import Code
from fluxmodels.flux import Times

_ROW = "am9582.rll"
_PREAMBLE_PULSES = 32
# A decoder clocked by 2f needs each pulse to keep its place in the cycle.
_WANDER_WINDOWS = 0.25
_NARROWEST_WINDOWS = 0.3


@am9582_case(cost_s=2)
async def rll(tb: Am9582Testbench) -> None:
    for code_rate_khz in (10_000, 15_000, 16_000):
        await start_rll(tb, code_rate_khz)
        for speed_percent in (-6, 0, 6):
            await _check_idle(tb)
            faults = await rll_faults(tb, speed_percent)
            tb.run.check(_ROW, not faults, f"{code_rate_khz} kHz: {'; '.join(faults)}")


@am9582_case(cost_s=3, regression=True)
async def rll_lowest_clock(tb: Am9582Testbench) -> None:
    """Five clocks a window, where sampling and 2f each round to a tenth of a cycle."""
    for clock_mhz in (80, tb.rng.uniform(80, 81), tb.rng.uniform(81, 96)):
        await start_rll(tb, 16_000, clock_mhz)
        for speed_percent in (-6, tb.rng.uniform(-2, 2), 6):
            faults = await rll_faults(tb, speed_percent, wander_windows=0.35)
            assert not faults, f"at {clock_mhz:.1f} MHz: {'; '.join(faults)}"
            await tb.wait_cells(8)


@am9582_case(cost_s=3, regression=True)
async def rll_lowest_rate(tb: Am9582Testbench) -> None:
    await start_rll(tb, 1250, max(BOARD_CLOCKS_MHZ))
    faults = await rll_faults(tb, -6)
    assert not faults, "; ".join(faults)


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


async def start_rll(
    tb: Am9582Testbench, code_rate_khz: int, clock_mhz: float | None = None
) -> None:
    await tb.start(Density.HARD_DISK, code_rate_khz, clock_mhz=clock_mhz)
    tb.dut.fam.value = Am9582Mode.RLL.fam
    await tb.wait_cells(4)


async def rll_faults(
    tb: Am9582Testbench,
    speed_percent: float,
    ringing: Ringing = CLEAN,
    *,
    wander_windows: float = _WANDER_WINDOWS,
) -> list[str]:
    """Read a preamble and random data. Returns what went wrong."""
    cells = "100" * _PREAMBLE_PULSES + as_text(Code.RLL.encode(tb.rng.bytes(24)))
    windows = np.array([index for index, cell in enumerate(cells) if cell == "1"])
    window_ns, start_ns = tb.cell_ns / (1 + speed_percent / 100), now_ns()
    pulses_ns = start_ns + (windows + tb.rng.uniform(1, 2)) * window_ns
    edges_ns = ringing.edges_ns(pulses_ns, tb.rng)
    tb.dut.rg.value = 1
    await tb.play_edges(edges_ns)
    await tb.wait_cells(3)
    tb.dut.rg.value = 0

    cycles_ns = tb.pins["fddam_2f"].rises(start_ns)
    places = np.interp(pulses_ns, cycles_ns, np.arange(len(cycles_ns))) - windows
    places = places[_PREAMBLE_PULSES:]
    narrowest_ns = np.diff(tb.pins["fddam_2f"].changes(start_ns)).min()
    held = {
        "RDDAT is not a copy of the input": _same(
            tb.pins["rddat"].changes(pulses_ns[0] - 1), edges_ns
        ),
        "RD/REF CLK left the reference": tb.on_reference(start_ns, now_ns()),
        "AMF rose": tb.pins["amf"].levels_seen(start_ns) == {"0"},
        f"pulses wander {np.ptp(places):.2f} cycles against 2f": np.ptp(places) <= wander_windows,
        "pulses are not in the middle of 2f's cycle": abs(places.mean() % 1 - 0.5) < 0.1,
        f"a {narrowest_ns:g} ns pulse on 2f": narrowest_ns > _NARROWEST_WINDOWS * window_ns,
    }
    for gap in set(np.diff(windows).tolist()):
        RLL_GAPS.sample(tb.run, gap, speed_name(speed_percent))
    READS.sample(tb.run, Am9582Mode.RLL.name, ringing.kind, speed_name(speed_percent))
    return [f"{fault} at {speed_percent:+.1f} % speed" for fault, fine in held.items() if not fine]


def _same(seen_ns: Times, sent_ns: Times) -> bool:
    return len(seen_ns) == len(sent_ns) and np.allclose(seen_ns, sent_ns, rtol=0, atol=0.01)
