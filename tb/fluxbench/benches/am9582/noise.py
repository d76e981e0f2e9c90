"""Ringing on the read line, and constrained-random noise on every pin that is free to change."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from itertools import product

import cocotb

from fluxbench.benches.am9582.coverage import READ_STATES, READS, READS_ENDED, speed_name
from fluxbench.benches.am9582.patterns import DATA_MARK, MARK_CELLS, bits, encode
from fluxbench.benches.am9582.ringing import KINDS, SHORTEST_LEVEL_NS, Ringing
from fluxbench.benches.am9582.rll import rll_faults, start_rll
from fluxbench.benches.am9582.testbench import BY_DENSITY, Am9582Testbench, am9582_case, until
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.components.simtime import now_ns

_ROW = "am9582.flux_ringing"
_SYNC_BITS = 32
# Both kinds of peak shift, so that late pulses ring on into the next window.
_SHIFTED = b"\xdb\x6c"
_PEAK_SHIFT_WINDOWS = 0.3
# Switching characteristic 9.
_FAM_HOLD_NS = 10
_FLOPPY_KBPS = {Density.FM: (125, 250, 500), Density.MFM: (250, 300, 500, 1000)}


@am9582_case(cost_s=3)
async def flux_ringing(tb: Am9582Testbench) -> None:
    """At 125 kbit/s a bounce fits between two edges of `clk`; at the other rates it spans them."""
    for density, rate_kbps in ((Density.MFM, 1000), (Density.FM, 125), (Density.HARD_DISK, 5000)):
        await tb.start(density, rate_kbps)
        for ringing in _worst_ringing(tb):
            fault = await _read_fault(tb, DATA_MARK[density], ringing, tb.rng.uniform(-3, 3))
            tb.run.check(_ROW, not fault, f"{rate_kbps} kbit/s: {fault}")
    await start_rll(tb, 16_000)
    for ringing in _worst_ringing(tb, widest_ns=45):
        faults = await rll_faults(tb, tb.rng.uniform(-3, 3), ringing)
        tb.run.check(_ROW, not faults, f"RLL, {ringing}: {'; '.join(faults)}")
        await tb.wait_cells(8)


def _worst_ringing(tb: Am9582Testbench, widest_ns: float = 80) -> list[Ringing]:
    if tb.density is Density.HARD_DISK:
        return [Ringing(40, leading=1), Ringing(15, leading=2), Ringing(widest_ns, trailing=1)]
    high_ns = 0.2 * tb.cell_ns
    return [Ringing(high_ns, 1), Ringing(high_ns, 3), Ringing(high_ns, trailing=2)]


@am9582_case(variants=BY_DENSITY, cost_s=8, regression=True)
async def pin_noise(tb: Am9582Testbench, density: Density) -> None:
    """Every mode meets every kind of ringing, slow and fast, in a random order."""
    await tb.start(density, tb.rng.choice(_FLOPPY_KBPS.get(density, (1250, 4340, 5000))))
    modes = [mode for mode in Am9582Mode if mode.density is density and mode is not Am9582Mode.RLL]
    trials = list(product(modes, KINDS, (-1, 1)))
    for index in tb.rng.permutation(len(trials)):
        mode, kind, way = trials[index]
        async with _noise_on(tb, "wrdat", "pcen_sd", "fam"):
            fault = await _read_fault(
                tb, mode, _random_ringing(tb, kind), way * tb.rng.uniform(3, 6)
            )
        assert not fault, fault
        if mode in MARK_CELLS and tb.rng.random() < 0.5:
            async with _noise_on(tb, "mfm_rddat", "fam"):
                assert await tb.writes_right(mode, 2), f"{mode.name} was miswritten"


@am9582_case(cost_s=2, regression=True)
async def rll_pin_noise(tb: Am9582Testbench) -> None:
    await start_rll(tb, tb.rng.choice((10_000, 15_000, 16_000)))
    for kind, way in product(KINDS, (-1, 1)):
        async with _noise_on(tb, "wrdat", "pcen_sd"):
            faults = await rll_faults(tb, way * tb.rng.uniform(3, 6), _random_ringing(tb, kind))
        assert not faults, "; ".join(faults)
        await tb.wait_cells(8)


@am9582_case(cost_s=1, regression=True)
async def fam_skew(tb: Am9582Testbench) -> None:
    """FAM passes through RLL's value for less than a `clk`, as one bit changes before the other."""
    await tb.start(Density.HARD_DISK)
    start_ns = now_ns()
    for fam in (0b11, 0b00) * 16:
        time_ns = now_ns() + tb.rng.uniform(1, 2) * tb.cell_ns
        await tb.apply([(time_ns, "fam", Am9582Mode.RLL.fam), (time_ns + 4, "fam", fam)])
    assert tb.pins["fddam_2f"].levels_seen(start_ns) == {"0"}, "2f appeared"


@am9582_case(variants=BY_DENSITY, cost_s=3, regression=True)
async def abandoned_reads(tb: Am9582Testbench, density: Density) -> None:
    """RG may fall in any state, and the next transfer is right."""
    await tb.start(density)
    mode = DATA_MARK[density]
    mark_end = _SYNC_BITS + len(MARK_CELLS[mode]) // 2
    # In bit cells from the start of the sync field, clear of the chip's latency.
    spans = ((2, 7), (10, _SYNC_BITS), (_SYNC_BITS + 2, mark_end), (mark_end + 2, mark_end + 8))
    for (state, span), following in product(
        zip(READ_STATES, spans, strict=True), ("read", "write")
    ):
        flux = tb.flux(encode(density, "0" * _SYNC_BITS, mode, tb.rng.bytes(1)), start_ns=0)
        start_ns, stop_ns = now_ns(), tb.rng.uniform(*span) * tb.cell_ns
        tb.dut.fam.value = mode.fam
        tb.source.append(flux.between(0, stop_ns))
        await tb.apply([(start_ns, "rg", 1), (start_ns + tb.cell_ns, "amc", 1)])
        await until(start_ns + stop_ns)
        assert tb.dut.amf.value == (state == "in the data"), f"AMF is wrong {state}"
        await tb.controller.end_read()
        right = await (tb.reads_right(mode) if following == "read" else tb.writes_right(mode))
        assert right, f"a {following} failed after RG fell {state}"
        READS_ENDED.sample(tb.run, density.name, state, following)


def _random_ringing(tb: Am9582Testbench, kind: str) -> Ringing:
    """Within what docs/am9582.md allows: the last bounce rises 0.6 windows in, at the latest."""
    leading, trailing = kind in ("leading", "both"), kind in ("trailing", "both")
    if tb.density is Density.HARD_DISK:
        high_ns = tb.rng.uniform(SHORTEST_LEVEL_NS, 16 if kind == "both" else 40)
        return Ringing(high_ns, int(leading), int(trailing))
    high_ns = tb.rng.uniform(SHORTEST_LEVEL_NS, 0.15 * tb.cell_ns)
    bounces = tb.rng.integers(1, 3, 2).tolist()
    return Ringing(high_ns, leading * bounces[0], trailing * bounces[1], longest_level_ns=20)


async def _read_fault(
    tb: Am9582Testbench, mode: Am9582Mode, ringing: Ringing, speed_percent: float
) -> str:
    """Read a field, and compare RDDAT with the windows on the disk. Returns what went wrong."""
    mark = mode if mode in MARK_CELLS else DATA_MARK[tb.density]
    cells = encode(tb.density, "0" * _SYNC_BITS, mark, _SHIFTED, tb.rng.bytes(1))
    # A dump begins with the mark's own first bit.
    skipped = 2 * _SYNC_BITS + (len(MARK_CELLS[mark]) if mode is mark else 0)
    wanted = cells[skipped + ("CLOCK" not in mode.name) :: 2]
    shift_ns = _PEAK_SHIFT_WINDOWS * tb.cell_ns / 2
    flux = tb.flux(cells, speed_percent=speed_percent, peak_shift_ns=shift_ns)
    playing = cocotb.start_soon(tb.play_edges(ringing.edges_ns(now_ns() + flux.times_ns, tb.rng)))
    field = await tb.controller.read(mode, len(wanted) // 8, within_ns=flux.duration_ns)
    await playing
    READS.sample(tb.run, mode.name, ringing.kind, speed_name(speed_percent))
    got = bits(field.data) if field else "no mark"
    return "" if got == wanted else f"{mode.name} with {ringing} gave {got}, not {wanted}"


@asynccontextmanager
async def _noise_on(tb: Am9582Testbench, *pins: str) -> AsyncIterator[None]:
    tasks = [cocotb.start_soon(_disturb(tb, pin)) for pin in pins]
    yield
    for task, pin in zip(tasks, pins, strict=True):
        task.cancel()
        getattr(tb.dut, pin).value = 0
    await tb.wait_cells(2)


async def _disturb(tb: Am9582Testbench, pin: str) -> None:
    """Spikes and longer levels at random. FAM is free only while AMC has it latched."""
    signal = getattr(tb.dut, pin)
    if pin == "fam":
        await tb.dut.amc.rising_edge
        await until(now_ns() + _FAM_HOLD_NS)
    while pin != "fam" or tb.dut.amc.value or tb.dut.rg.value:
        signal.value = int(tb.rng.integers(2 ** len(signal)))
        await until(now_ns() + tb.rng.uniform(1, tb.rng.choice((30, 3 * tb.cell_ns))))
    signal.value = 0
