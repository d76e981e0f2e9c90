"""The analog characteristics of the loop, each found by reading until it fails."""

from itertools import product

from fluxbench.benches.am9582.patterns import DATA_MARK, encode
from fluxbench.benches.am9582.testbench import BY_DENSITY, Am9582Testbench, am9582_case
from fluxbench.components.controller_modes import Density
from fluxmodels.flux import Flux

_PHASES = (0.05, 0.3, 0.55, 0.8)
_SPEEDS_PERCENT = (-6, 0, 6)
# The longest gaps first, where a loop that has not locked drifts furthest.
_DATA = b"\xaa\xdb\x6c"
_ALLOWED_CELLS = 16
# Searches stop at these, well past the limits.
_LONGEST_SYNC_CELLS = 32
_WIDEST_RANGE_PERCENT = 20
_WINDOW_SEARCH_CELLS = 0.06
_BISECTIONS = 6


async def _locks(tb: Am9582Testbench, sync_cells: int, speed_percent: float, phase: float) -> bool:
    """RG rises in a sync field, `sync_cells` less `phase` before the mark."""
    mode = DATA_MARK[tb.density]
    cells = encode(tb.density, "0" * sync_cells, mode, _DATA)
    flux = tb.flux(cells, speed_percent=speed_percent, start_ns=0)
    cut_ns = phase * tb.cell_ns / (1 + speed_percent / 100)
    await tb.wait_cells(tb.rng.uniform(0, 1))
    return await tb.read(mode, flux.between(cut_ns, flux.duration_ns), len(_DATA)) == _DATA


@am9582_case(variants=BY_DENSITY, cost_s=2)
async def acquisition(tb: Am9582Testbench, density: Density) -> None:
    """The shortest sync field that is read right, as is one of the full 16 cells."""
    row = "am9582.acquisition"
    await tb.start(density)
    for speed_percent, phase in product(_SPEEDS_PERCENT, _PHASES):
        sync_cells = 8
        while sync_cells < _LONGEST_SYNC_CELLS:
            if await _locks(tb, sync_cells, speed_percent, phase):
                break
            sync_cells += 1
        tb.run.measure(row, sync_cells - phase)
        locked = await _locks(tb, _ALLOWED_CELLS, speed_percent, phase)
        tb.run.check(row, locked, f"no lock in 16 cells at {speed_percent:+} %, phase {phase}")


@am9582_case(variants=BY_DENSITY, cost_s=3)
async def capture_range(tb: Am9582Testbench, density: Density) -> None:
    """The speed error, in steps of 2 %, up to which the loop locks in 16 cells on both sides."""
    await tb.start(density)
    reached = 0
    for percent in range(2, _WIDEST_RANGE_PERCENT + 1, 2):
        phase = tb.rng.uniform(0, 0.5)
        trials = product((-percent, percent), (phase, phase + 0.5))
        if not all([await _locks(tb, _ALLOWED_CELLS, *trial) for trial in trials]):
            break
        reached = percent
    tb.run.measure("am9582.capture_range", reached)


@am9582_case(
    variants={
        "floppy": {
            "density": Density.MFM,
            "row": "am9582.window_error_floppy",
            "clocks_per_cell": 64.37,
        },
        "hard": {"density": Density.HARD_DISK, "row": "am9582.window_error_hard"},
    },
    cost_s=5,
)
async def window_error(
    tb: Am9582Testbench, density: Density, row: str, clocks_per_cell: float | None = None
) -> None:
    """How much later than a quarter cell from a pulse's place each edge of its window lies."""
    await tb.start(density, clocks_per_cell=clocks_per_cell)
    for _, in_clock_window, way in product(range(3), (False, True), (-1, 1)):
        inside, outside = 0.25 - _WINDOW_SEARCH_CELLS, 0.25 + _WINDOW_SEARCH_CELLS
        for _ in range(_BISECTIONS):
            move = (inside + outside) / 2
            if await _survives(tb, way * move, in_clock_window=in_clock_window):
                inside = move
            else:
                outside = move
        tb.run.measure(row, way * ((inside + outside) / 2 - 0.25) * tb.cell_ns)


async def _survives(tb: Am9582Testbench, move_cells: float, *, in_clock_window: bool) -> bool:
    """One pulse of a steady train is moved, once the loop has locked and narrowed."""
    mode = DATA_MARK[tb.density]
    data = b"\x00\x00" if in_clock_window else b"\xff\xff"
    times_ns = tb.flux(encode(tb.density, bytes(5), mode, data)).times_ns
    times_ns[-3] += move_cells * tb.cell_ns
    return await tb.read(mode, Flux(times_ns), len(data)) == data
