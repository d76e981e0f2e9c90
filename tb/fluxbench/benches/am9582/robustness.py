"""Behaviour beyond the datasheet: the range of `clk`, the window margin and damaged flux."""

from itertools import product

import numpy as np

from fluxbench.benches.am9582.patterns import DATA_MARK, GAP, SYNC, bits, encode, field, flip
from fluxbench.benches.am9582.precompensation import precomp_fault
from fluxbench.benches.am9582.rates import transfer_faults
from fluxbench.benches.am9582.testbench import BY_DENSITY, Am9582Testbench, am9582_case
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxmodels.flux import Flux

_MARGIN_PERCENT = 80
_LEAST_CLOCKS_PER_CELL = 16


@am9582_case(
    variants={
        "odd": {"density": Density.MFM, "rate_kbps": 300, "ratios": (64, 65, 127.5, 128, 213.3)},
        "80mhz": {"density": Density.HARD_DISK, "rate_kbps": 5000, "ratios": (16, 16.1)},
        "high": {"density": Density.FM, "rate_kbps": 125, "ratios": (2560,), "cost_s": 8},
    },
    cost_s=3,
)
async def clock_ratio(
    tb: Am9582Testbench, density: Density, rate_kbps: int, ratios: tuple[float, ...]
) -> None:
    for ratio in ratios:
        await tb.start(density, rate_kbps, clocks_per_cell=ratio)
        faults = await transfer_faults(tb, 2 if ratio > 100 else 16)
        assert not faults, f"at {ratio} clocks a cell: {'; '.join(faults)}"


@am9582_case(variants=BY_DENSITY, cost_s=2, regression=True)
async def lowest_clock_ratio(tb: Am9582Testbench, density: Density) -> None:
    """The whole drive runs at this ratio, with `clk` locked to X1; here it also drifts."""
    mode = DATA_MARK[density]
    for ratio in (_LEAST_CLOCKS_PER_CELL, _LEAST_CLOCKS_PER_CELL + tb.rng.uniform(0, 1)):
        await tb.start(density, clocks_per_cell=ratio)
        faults = await transfer_faults(tb)
        assert not faults, f"at {ratio} clocks a cell: {'; '.join(faults)}"
        parts = (b"\x92", mode, tb.rng.bytes(8))
        pulses = await tb.write(*parts, precompensate=True)
        fault = precomp_fault(tb, pulses, encode(density, *parts), active=density is not Density.FM)
        assert not fault, fault
        for speed_percent in (-6, 6):
            flux = tb.flux(
                encode(density, bytes(12), mode, data := tb.rng.bytes(32)),
                speed_percent=speed_percent,
                peak_shift_ns=0.6 * tb.cell_ns / 4,
            )
            assert await tb.read(mode, flux, len(data)) == data, f"misread at {speed_percent:+} %"


@am9582_case(cost_s=20, regression=True)
async def highest_clock_ratio(tb: Am9582Testbench) -> None:
    await tb.start(Density.FM, 125, clocks_per_cell=7000)
    assert await tb.reads_right(Am9582Mode.FM_IDAM, 2, speed_percent=-6), "misread"
    assert await tb.writes_right(Am9582Mode.FM_IDAM, 1), "miswritten"
    # Here a shift is 350 steps.
    await tb.change_rate(Density.MFM, 1000)
    tb.dut.pcdly.value = 200
    await tb.wait_cells(2)
    pulses = await tb.write(b"\x92\x6d", precompensate=True)
    fault = precomp_fault(tb, pulses, encode(Density.MFM, b"\x92\x6d"), active=True)
    assert not fault, fault


@am9582_case(cost_s=4)
async def window_margin(tb: Am9582Testbench) -> None:
    """A spot check of what `fluxbench margin` measures in full."""
    await tb.start(Density.MFM, 500, clocks_per_cell=64)
    shift_ns = _MARGIN_PERCENT / 100 * tb.cell_ns / 4
    patterns = {"db6": b"\xdb\x6d\xb6" * 16, "random": tb.rng.bytes(48)}
    for (name, pattern), speed_percent in product(patterns.items(), (-6, 0, 6)):
        data = b"\xfb" + pattern
        flux = tb.flux(
            encode(Density.MFM, GAP, bytes(12), Am9582Mode.MFM_AM, data),
            speed_percent=speed_percent,
            wobble_percent=1,
            peak_shift_ns=shift_ns,
        )
        got = await tb.read(Am9582Mode.MFM_AM, flux, len(data))
        assert got == data, f"{name} at {speed_percent:+} % speed was misread"


@am9582_case(cost_s=3)
async def damaged_flux(tb: Am9582Testbench) -> None:
    """Damage costs the bits it covers and no more, and leaves nothing behind for the next read."""
    for density in Density:
        await tb.start(density)
        for speed_percent in (-5, 5):
            await _check_dropout(tb, speed_percent)
            await _check_stray_pulses(tb, speed_percent)
            await _check_noise_first(tb, speed_percent)


async def _check_dropout(tb: Am9582Testbench, speed_percent: float) -> None:
    mode, before, after = DATA_MARK[tb.density], tb.rng.bytes(8), tb.rng.bytes(4)
    cells = field(mode, before) + "0" * 32 + encode(tb.density, after)
    wanted = before + bytes(2) + after
    got = await tb.read(mode, tb.flux(cells, speed_percent=speed_percent), len(wanted))
    assert got == wanted, f"{tb.density.value}: a 16-cell dropout gave {got!r}, not {wanted!r}"


async def _check_stray_pulses(tb: Am9582Testbench, speed_percent: float) -> None:
    """Echoes close behind some pulses, and pulses in empty clock windows."""
    mode, data = DATA_MARK[tb.density], tb.rng.bytes(12)
    cells = field(mode, data)
    empty = [index for index in range(len(cells) - 128, len(cells), 2) if cells[index] == "0"]
    times_ns = tb.flux(flip(cells, *empty[::12]), speed_percent=speed_percent).times_ns
    echoes_ns = times_ns[-60::15] + 0.15 * tb.cell_ns
    got = await tb.read(mode, Flux(np.sort(np.append(times_ns, echoes_ns))), len(data))
    assert got == data, f"{tb.density.value}: strays gave {got and bits(got)}, not {bits(data)}"


async def _check_noise_first(tb: Am9582Testbench, speed_percent: float) -> None:
    """RG opens on an erased stretch, where a drive puts out pulses at random."""
    mode, data = DATA_MARK[tb.density], tb.rng.bytes(4)
    noise_ns = np.cumsum(tb.rng.uniform(0.3, 2.5, 60)) * tb.cell_ns
    cells = encode(tb.density, SYNC) + field(mode, data)
    flux = tb.flux(cells, speed_percent=speed_percent, start_ns=noise_ns[-1] + tb.cell_ns)
    got = await tb.read(mode, Flux(np.append(noise_ns, flux.times_ns)), len(data))
    assert got == data, f"{tb.density.value}: after noise, read {got!r}, not {data!r}"
