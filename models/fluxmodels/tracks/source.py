"""The flux source: windows to pulse times, with the faults of a real drive."""

import math

import numpy as np

from fluxmodels.codes import Cells, Code
from fluxmodels.errors import require_positive, require_range
from fluxmodels.flux import NS_PER_MINUTE, Flux, Times


def cells_to_flux(
    cells: Cells,
    bit_rate: float,
    *,
    code: Code = Code.MFM,
    speed_percent: float = 0.0,
    wobble_percent: float = 0.0,
    wobble_hz: float = 500.0,
    wobble_phase_rad: float = 0.0,
    peak_shift_ns: float = 0.0,
    precomp_ns: float = 0.0,
    jitter_ns: float = 0.0,
    start_ns: float = 0.0,
    turns: int = 1,
    seed: "int | np.random.Generator" = 0,  # quoted, since numpy.random is slow to import
) -> Flux:
    """Play `turns` revolutions of `cells` at `bit_rate` bit/s, with index pulses between them.

    The first window opens at `start_ns`, and a pulse lies in the middle of its window. One with
    the shortest gap of `code` on one side and a longer gap on the other moves `peak_shift_ns`
    toward the longer gap, less `precomp_ns`. The whole stream, shifts included, then runs
    `speed_percent` fast, with a sine of `wobble_percent` on top. Last comes Gaussian jitter with
    a standard deviation of `jitter_ns`.
    """
    from fluxmodels.medium.spindle import Spindle  # the medium would slow every decode's start

    require_positive("bit_rate", bit_rate)
    require_range("speed_percent", speed_percent, -50, 100)
    require_range("wobble_percent", wobble_percent, 0, 20)
    require_range("jitter_ns", jitter_ns, 0, math.inf)
    require_range("turns", turns, 1, 1000)
    window_ns = 0.5e9 / bit_rate

    # Its angle counts ns of the track as it was written.
    spindle = Spindle(
        NS_PER_MINUTE,
        wobble=wobble_percent / 100,
        wobble_hz=wobble_hz,
        wobble_phase_rad=wobble_phase_rad - math.pi / 2,
    )

    def played(written_ns: Times) -> Times:
        return start_ns + spindle.times_at(written_ns / (1 + speed_percent / 100))

    windows = np.flatnonzero(np.tile(cells, turns))
    shifts_ns = np.zeros(len(windows))
    shifts_ns[1:-1] = peak_shifts(np.diff(windows) == code.gaps[0], peak_shift_ns - precomp_ns)
    times_ns = played((windows + 0.5) * window_ns + shifts_ns)
    if jitter_ns:
        times_ns += np.random.default_rng(seed).normal(0, jitter_ns, len(times_ns))
    index_ns = played(np.arange(turns + 1.0) * len(cells) * window_ns)
    return Flux(np.sort(np.maximum(times_ns, 0)), np.maximum(index_ns, 0))


def peak_shifts(is_shortest: np.ndarray, shift_ns: float) -> Times:
    """How late the pulse between each two gaps comes: it moves away from a shortest gap."""
    return -shift_ns * np.diff(is_shortest.astype(np.float64))
