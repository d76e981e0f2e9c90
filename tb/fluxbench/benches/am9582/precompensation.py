"""Write pre-compensation, measured from each pulse's rising edge to its own fixed falling edge."""

from itertools import product

import numpy as np

from fluxbench.benches.am9582.patterns import DATA_MARK, encode, precomp_directions
from fluxbench.benches.am9582.testbench import Am9582Testbench, WritePulses, am9582_case
from fluxbench.components.controller_modes import Density
from fluxmodels.flux import Times

# Every run of five bits, which is more than the seven windows that the chip looks at.
_EVERY_PATTERN = b"\x90" + bytes.fromhex("04653adf04")
_EARLY_LATE_NOMINAL = b"\x92\x6d\xb6\x49"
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
        "floppy": {"density": Density.MFM, "settings": (*range(10, 201, 10), 127, 128)},
        "hard": {"density": Density.HARD_DISK, "settings": (10, 15, 25, 63, 85, 125, 170, 200)},
        "fine": {
            "density": Density.MFM,
            "settings": (10, 11, 14, 21, 200),
            "clocks_per_cell": 520.3,
        },
    },
    cost_s=3,
)
async def precomp_accuracy(
    tb: Am9582Testbench,
    density: Density,
    settings: tuple[int, ...],
    clocks_per_cell: float | None = None,
) -> None:
    """A setting may miss the tolerance only by the rounding to a step of half a `clk`."""
    row = "am9582.precomp_accuracy"
    await tb.start(density, clocks_per_cell=clocks_per_cell)
    directions = precomp_directions(encode(density, _EARLY_LATE_NOMINAL))
    step_ns, worst_percent = tb.clk_ns / 2, {}
    for pcdly in settings:
        tb.dut.pcdly.value = pcdly
        await tb.wait_cells(_SETTING_CELLS)
        pulses = await tb.write(_EARLY_LATE_NOMINAL, precompensate=True)
        shifts_ns, asked_ns = _shifts_ns(pulses, directions), pcdly / 1000 * tb.cell_ns
        means_ns = [way * shifts_ns[np.equal(directions, way)].mean() for way in (-1, 1)]
        errors_percent = [100 * (mean_ns / asked_ns - 1) for mean_ns in means_ns]
        tb.run.measure(row, *errors_percent)
        worst_percent[pcdly] = max(map(abs, errors_percent))
        rounding_percent = 100 * step_ns / 2 / asked_ns
        tb.run.check(
            row,
            worst_percent[pcdly] <= max(_TOLERANCE_PERCENT, rounding_percent),
            f"PCDLY {pcdly} asks {asked_ns:.1f} ns and gave {means_ns[0]:.1f}, {means_ns[1]:.1f}",
        )
    missed = [pcdly for pcdly, error in worst_percent.items() if error > _TOLERANCE_PERCENT]
    verdict = f"settings up to {max(missed) / 10:g} % miss the limit" if missed else "all meet it"
    tb.run.note(
        row,
        f"With a step of {step_ns:.3g} ns in a {tb.cell_ns:g} ns cell the worst error is "
        f"{max(worst_percent.values()):.1f} %: {verdict}.",
    )
