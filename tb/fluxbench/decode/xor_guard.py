"""Decides whether to believe an Amiga sector whose checksum is right.

That checksum is an XOR in 16 columns, so two wrong bits pass it one time in 16. The guard gives no
bit: it sets the RTL's cells beside the pulse times, and refuses a read that leaves room for that.
"""

import numpy as np
from numpy.typing import NDArray

from fluxbench.decode.fields import TrackField, times_between
from fluxmodels.codes import CELLS_PER_BYTE, Code, cells_of, find_cells, marks
from fluxmodels.flux import Flux, Times
from fluxmodels.tracks.amiga import AMIGA

# The greatest accepted odds that pulses in the wrong windows cancel each other in the checksum.
MAX_ODDS = 1e-4
# The next sector's marks lie within this many bytes.
BYTES_AFTER = 6
_SECTOR_BYTES = AMIGA.data_start + AMIGA.sizes[0]
_COLUMNS = 16
_SHORTEST, _LONGEST = Code.MFM.gaps[0], Code.MFM.gaps[-1]
# A loop that loses a window shows as a step of 1 in the pulses' offsets.
_STEP_WINDOWS = 0.6
_ECHO_WINDOWS = 0.5
# However clean a track is, a defect may move this share of its pulses by about so much.
_DEFECT_SHARE, _DEFECT_WINDOWS = 1e-4, 0.4


def is_certain(field: TrackField, flux: Flux, join_ns: float) -> bool:
    """`join_ns` is where the end of the capture has been joined to its start."""
    if field.violations(_SECTOR_BYTES):
        return False
    if field.start_ns < join_ns < field.time_ns(_SECTOR_BYTES) and not _ends_in_step(field):
        return False
    places = np.flatnonzero(field.cells[: CELLS_PER_BYTE * _SECTOR_BYTES])
    pulses_ns = _pulses_at(field, places, flux)
    if not _accounts_for_the_flux(pulses_ns, flux, field):
        return False
    offsets = _offsets(places, pulses_ns)
    mean = _moving_mean(offsets, 3)
    if np.abs(mean[3:] - mean[:-3]).max() > _STEP_WINDOWS:
        return False
    return _odds_of_cancelling(places, offsets - _moving_mean(offsets, 17)) < MAX_ODDS


def _ends_in_step(field: TrackField) -> bool:
    """A join may gain or lose a bit, which an XOR over a repeated fill does not notice."""
    found = find_cells(field.cells[CELLS_PER_BYTE * _SECTOR_BYTES :], cells_of(marks.MFM_A1))
    return found[0] % CELLS_PER_BYTE == 0 if found else AMIGA.sectors_to_gap(field.content) == 1


def _window_ns(field: TrackField) -> float:
    return (field.time_ns(_SECTOR_BYTES) - field.start_ns) / (CELLS_PER_BYTE * _SECTOR_BYTES)


def _pulses_at(field: TrackField, places: NDArray[np.intp], flux: Flux) -> Times:
    """The pulse that is nearest to each of the field's windows at `places`."""
    window_ns = _window_ns(field)
    due_ns = field.times_ns[places // 2] + places % 2 * window_ns
    pulses_ns = times_between(flux, due_ns[0] - 8 * window_ns, due_ns[-1] + 8 * window_ns)
    middles_ns = (pulses_ns[1:] + pulses_ns[:-1]) / 2

    def nearest(times_ns: Times) -> Times:
        return pulses_ns[middles_ns.searchsorted(times_ns)]

    # The RTL's delay depends on the direction of the read, and the header's pulses show it.
    delays_ns = np.arange(-2, 2.1, 0.25) * window_ns
    header_ns = due_ns[:200] + delays_ns[:, None]
    delay_ns = delays_ns[((nearest(header_ns) - header_ns) ** 2).sum(axis=1).argmin()]
    return nearest(due_ns + delay_ns)


def _accounts_for_the_flux(pulses_ns: Times, flux: Flux, field: TrackField) -> bool:
    """No pulse is used twice, and none is left out but an echo. Either could hide a wrong bit."""
    others_ns = np.setdiff1d(times_between(flux, pulses_ns[0], pulses_ns[-1]), pulses_ns)
    after = pulses_ns.searchsorted(others_ns)
    apart_ns = np.minimum(pulses_ns[after] - others_ns, others_ns - pulses_ns[after - 1])
    return bool(np.diff(pulses_ns).all() and (apart_ns < _ECHO_WINDOWS * _window_ns(field)).all())


def _offsets(places: NDArray[np.intp], pulses_ns: Times) -> Times:
    """How late each pulse is for its window, in windows, with the spindle's drift taken out."""
    gaps, intervals_ns = np.diff(places).astype(np.float64), np.diff(pulses_ns)
    windows_per_ns = _moving_mean(gaps, 65) / _moving_mean(intervals_ns, 65)
    return np.append(0, np.cumsum(intervals_ns * windows_per_ns - gaps))


def _odds_of_cancelling(places: NDArray[np.intp], offsets: Times) -> float:
    """Takes each offset as the peak shift of its two gaps plus Gaussian noise, both as measured."""
    gaps = np.clip(np.diff(places), _SHORTEST, _LONGEST)
    before, after, places, offsets = gaps[:-1], gaps[1:], places[1:-1], offsets[1:-1]
    side = _LONGEST + 2  # room for the gaps of a moved pulse
    sums, counts = (
        np.bincount(before * side + after, weights, side**2).reshape(side, side)
        for weights in (offsets, None)
    )
    shifts = (sums - sums.T) / (counts + counts.T + 1)
    squares = (offsets - shifts[before, after]) ** 2
    # The noise may be that of the whole sector, or of a bad patch. Whichever is less sure counts.
    variances = np.array([_moving_mean(squares, 33), np.zeros_like(squares)])
    variances = np.maximum(variances, squares.mean() + 1e-4)
    as_read = _density(squares, variances)
    odds = np.zeros(len(places))
    columns = np.zeros(len(places), int)
    for move in (-1, 1):
        # A gap of 4 must start at a data pulse, which has an odd place.
        longer, shorter = (before, after) if move > 0 else (after, before)
        start = places - before if move > 0 else places - 1
        legal = (shorter > _SHORTEST) & (longer + 1 < _LONGEST + start % 2)
        moved = (offsets - move - shifts[before + move, after - move]) ** 2
        ratios = legal * np.minimum((_density(moved, variances) / as_read).max(axis=0), 1)
        likelier = ratios > odds
        odds[likelier] = ratios[likelier]
        columns[likelier] = ((places + move * (1 - places % 2)) // 2 % _COLUMNS)[likelier]
    pairs = np.bincount(columns, odds) ** 2 - np.bincount(columns, odds**2)
    return float(pairs.sum() / 2)


def _density(squares: Times, variances: Times) -> Times:
    noise = np.exp(-squares / (2 * variances)) / np.sqrt(variances)
    return noise + _DEFECT_SHARE * np.exp(-squares / (2 * _DEFECT_WINDOWS**2)) / _DEFECT_WINDOWS


def _moving_mean(values: Times, count: int) -> Times:
    padded = np.cumsum(np.pad(values, (count // 2 + 1, count // 2), mode="reflect"))
    return (padded[count:] - padded[:-count]) / count
