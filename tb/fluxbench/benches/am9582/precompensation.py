"""Write pre-compensation, measured from each pulse's rising edge to its own fixed falling edge."""

from dataclasses import replace
from itertools import product

import numpy as np

from fluxbench.benches.am9582.board_clocks import BOARD_CLOCKS_MHZ
from fluxbench.benches.am9582.coverage import PRECOMPENSATION
from fluxbench.benches.am9582.patterns import DATA_MARK, encode, precomp_directions
from fluxbench.benches.am9582.testbench import TOP, Am9582Testbench, WritePulses, am9582_case
from fluxbench.components.controller_modes import Density
from fluxmodels.flux import Times

# Every run of five bits, which is more than the seven windows that the chip looks at.
_EVERY_PATTERN = b"\x90" + bytes.fromhex("04653adf04")
_EARLY_LATE_NOMINAL = b"\x92\x6d"
# Both ends, and settings that fall between two steps.
_ALL_SETTINGS = (10, 12, 22, 44, 63, 85, 127, 128, 170, 200)
_TOLERANCE_PERCENT = 5
# PCDLY stands for two resistors: a change gets a moment to take effect.
_SETTING_CELLS = 4


def _shifts_ns(pulses: WritePulses, directions: list[int]) -> Times:
    """How much later than the nominal ones each pulse rose."""
    leads_ns = pulses.rises_ns - pulses.falls_ns
    return leads_ns - leads_ns[np.equal(directions, 0)].mean()


def precomp_fault(tb: Am9582Testbench, pulses: WritePulses, cells: str, *, active: bool) -> str:
    """What is wrong with `pulses` as a write of `cells` at the present PCDLY, or ""."""
    written = tb.cells_at(pulses.falls_ns)
    if written != cells.strip("0"):
        return f"falling edges give {written}, not {cells.strip('0')}"
    directions = [direction * active for direction in precomp_directions(cells)]
    shift_ns = int(tb.dut.pcdly.value) / 1000 * tb.cell_ns
    errors_ns = _shifts_ns(pulses, directions) - np.multiply(directions, shift_ns)
    worst = int(abs(errors_ns).argmax())
    if abs(errors_ns[worst]) > tb.clk_ns:
        return f"pulse {worst} of {cells} is {errors_ns[worst]:+.1f} ns from its place"
    for direction in set(precomp_directions(cells)):
        place = ("early", "nominal", "late")[direction + 1]
        PRECOMPENSATION.sample(tb.run, tb.density.name, place, "shifted" if active else "plain")
    return ""


@am9582_case(cost_s=2)
async def precomp_pattern(tb: Am9582Testbench) -> None:
    for density in Density:
        await tb.start(density)
        for pcdly, enabled in product((60, 200), (True, False)):
            tb.dut.pcdly.value = pcdly
            await tb.wait_cells(_SETTING_CELLS)
            parts = (_EVERY_PATTERN, DATA_MARK[density], tb.rng.bytes(2))
            pulses = await tb.write(*parts, precompensate=enabled)
            active = enabled and density is not Density.FM
            fault = precomp_fault(tb, pulses, encode(density, *parts), active=active)
            tb.run.check(
                "am9582.precomp_pattern",
                not fault,
                f"{density.value}, PCDLY {pcdly}, PCEN {enabled:d}: {fault}",
            )


@am9582_case(
    variants={
        "floppy": {"rates": {Density.MFM: 1000}},
        "hard": {"rates": {Density.HARD_DISK: 5000}},
        "fine": {
            "rates": {Density.MFM: 1000, Density.HARD_DISK: 5000},
            "steps_per_clock": 4,
            "top": replace(TOP, parameters={"QUARTER_STEPS": 1}),
        },
    },
    cost_s=2,
)
async def precomp_accuracy(
    tb: Am9582Testbench, rates: dict[Density, int], steps_per_clock: int = 2
) -> None:
    """A setting may miss the tolerance only by the rounding to a step, and of the cell to `clk`."""
    row = "am9582.precomp_accuracy"
    for density, rate_kbps in rates.items():
        await tb.start(density, rate_kbps, clock_mhz=max(BOARD_CLOCKS_MHZ))
        step_ns, worst_percent = tb.clk_ns / steps_per_clock, {}
        cell_percent = 100 * abs(round(tb.cell_ns / tb.clk_ns) * tb.clk_ns / tb.cell_ns - 1)
        for pcdly in _ALL_SETTINGS:
            worst_percent[pcdly] = error = await _measure_error_percent(tb, row, pcdly)
            rounding_percent = 100 * step_ns / 2 / (pcdly / 1000 * tb.cell_ns) + cell_percent
            tb.run.check(row, error <= rounding_percent, f"PCDLY {pcdly} is {error:.1f} % out")
        missed = [
            pcdly / 10 for pcdly in _ALL_SETTINGS if worst_percent[pcdly] > _TOLERANCE_PERCENT
        ]
        tb.run.note(
            row,
            f"With a step of {step_ns:.2g} ns at {rate_kbps} kbit/s, the largest setting tried "
            f"that misses is {max(missed, default=0):g} %.",
        )


@am9582_case(
    variants={
        "250k": {"rate_kbps": 250, "settings": (50, 200)},
        "500k": {"rate_kbps": 500, "settings": (50, 51, 125, 200)},
        # The step is the largest share of a setting at the highest rate and the smallest settings.
        "1000k": {"rate_kbps": 1000, "settings": (*range(50, 62), 65, 70, 100, 150, 200)},
    },
    cost_s=3,
)
async def precomp_floppy(tb: Am9582Testbench, rate_kbps: int, settings: tuple[int, ...]) -> None:
    await tb.start(Density.MFM, rate_kbps, clock_mhz=tb.rng.choice(BOARD_CLOCKS_MHZ))
    for pcdly in settings:
        await _measure_error_percent(tb, "am9582.precomp_floppy", pcdly)


async def _measure_error_percent(tb: Am9582Testbench, row: str, pcdly: int) -> float:
    """Record the errors of the early and the late shift, and return the size of the worse."""
    tb.dut.pcdly.value = pcdly
    await tb.wait_cells(_SETTING_CELLS)
    pulses = await tb.write(_EARLY_LATE_NOMINAL, precompensate=True)
    directions = precomp_directions(encode(tb.density, _EARLY_LATE_NOMINAL))
    shifts = _shifts_ns(pulses, directions) / (pcdly / 1000 * tb.cell_ns)
    errors = [100 * (way * shifts[np.equal(directions, way)].mean() - 1) for way in (-1, 1)]
    tb.run.measure(row, *errors)
    return float(max(map(abs, errors)))
