"""The analog characteristics of the loop, each found by reading until it fails."""

from itertools import product

from fluxbench.benches.am9582.rig import BY_DENSITY, Rig, rig_case
from fluxbench.benches.am9582.streams import DATA_MARK, encode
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


async def _locks(rig: Rig, sync_cells: int, speed_percent: float, phase: float) -> bool:
    """RG rises in a sync field, `sync_cells` less `phase` before the mark."""
    mode = DATA_MARK[rig.density]
    cells = encode(rig.density, "0" * sync_cells, mode, _DATA)
    flux = rig.flux(cells, speed_percent=speed_percent, start_ns=0)
    cut_ns = phase * rig.cell_ns / (1 + speed_percent / 100)
    await rig.wait_cells(rig.rng.uniform(0, 1))
    return await rig.read(mode, flux.between(cut_ns, flux.duration_ns), len(_DATA)) == _DATA


@rig_case(variants=BY_DENSITY, cost_s=2)
async def acquisition(rig: Rig, density: Density) -> None:
    """The shortest sync field that is read right, as is one of the full 16 cells."""
    row = "am9582.acquisition"
    await rig.start(density)
    for speed_percent, phase in product(_SPEEDS_PERCENT, _PHASES):
        sync_cells = 8
        while sync_cells < _LONGEST_SYNC_CELLS:
            if await _locks(rig, sync_cells, speed_percent, phase):
                break
            sync_cells += 1
        rig.run.measure(row, sync_cells - phase)
        locked = await _locks(rig, _ALLOWED_CELLS, speed_percent, phase)
        rig.run.check(row, locked, f"no lock in 16 cells at {speed_percent:+} %, phase {phase}")


@rig_case(variants=BY_DENSITY, cost_s=3)
async def capture_range(rig: Rig, density: Density) -> None:
    """The speed error, in steps of 2 %, up to which the loop locks in 16 cells on both sides."""
    await rig.start(density)
    reached = 0
    for percent in range(2, _WIDEST_RANGE_PERCENT + 1, 2):
        phase = rig.rng.uniform(0, 0.5)
        trials = product((-percent, percent), (phase, phase + 0.5))
        if not all([await _locks(rig, _ALLOWED_CELLS, *trial) for trial in trials]):
            break
        reached = percent
    rig.run.measure("am9582.capture_range", reached)


@rig_case(
    variants={
        "floppy": {"density": Density.MFM, "row": "am9582.window_error_floppy"},
        "hard": {"density": Density.HARD_DISK, "row": "am9582.window_error_hard"},
    },
    cost_s=5,
)
async def window_error(rig: Rig, density: Density, row: str) -> None:
    """How much later than a quarter cell from a pulse's place each edge of its window lies."""
    await rig.start(density)
    for _, in_clock_window, way in product(range(3), (False, True), (-1, 1)):
        inside, outside = 0.25 - _WINDOW_SEARCH_CELLS, 0.25 + _WINDOW_SEARCH_CELLS
        for _ in range(_BISECTIONS):
            move = (inside + outside) / 2
            if await _survives(rig, way * move, in_clock_window=in_clock_window):
                inside = move
            else:
                outside = move
        rig.run.measure(row, way * ((inside + outside) / 2 - 0.25) * rig.cell_ns)


async def _survives(rig: Rig, move_cells: float, *, in_clock_window: bool) -> bool:
    """One pulse of a steady train is moved, once the loop has locked and narrowed."""
    mode = DATA_MARK[rig.density]
    data = b"\x00\x00" if in_clock_window else b"\xff\xff"
    times_ns = rig.flux(encode(rig.density, bytes(5), mode, data)).times_ns
    times_ns[-3] += move_cells * rig.cell_ns
    return await rig.read(mode, Flux(times_ns), len(data)) == data
