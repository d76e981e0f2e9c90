"""Adds the testbench's peak shift and jitter to the read pulses of either kind of head."""

from collections.abc import Iterator

import numpy as np

from fluxbench.drive.heads import PulseBlock
from fluxbench.drive.settings import DriveSettings
from fluxbench.drive.track import SHORT_GAP_SPREAD
from fluxmodels.tracks.source import peak_shifts


def disturbed(
    blocks: Iterator[PulseBlock],
    short_gap_ns: float,
    settings: DriveSettings,
    rng: np.random.Generator,
) -> Iterator[PulseBlock]:
    """With peak shift and jitter. A block's end is moved back to before any pulse still to come."""
    tight_ns = SHORT_GAP_SPREAD * short_gap_ns
    margin_ns = tight_ns + settings.peak_shift_ns + 6 * settings.jitter_ns
    previous_ns, held_ns = -np.inf, np.empty(0)
    for block in blocks:
        times_ns = np.concatenate([held_ns, block.times_ns])
        tight = np.diff(times_ns, prepend=previous_ns, append=np.inf) < tight_ns
        moves_ns = peak_shifts(tight, settings.peak_shift_ns)
        # The last pulse waits for the next block, if that may hold a close neighbour.
        count = len(times_ns) - bool(len(times_ns) and block.end_ns - times_ns[-1] < tight_ns)
        held_ns = times_ns[count:]
        if count:
            previous_ns = times_ns[count - 1]
        moved_ns = (times_ns + moves_ns)[:count] + rng.normal(0, settings.jitter_ns, count)
        yield PulseBlock(np.sort(moved_ns), block.end_ns - margin_ns)
