"""Makes one read of a field out of several that the RTL gave, each with a few errors of its own.

A loop lags behind the disk, so reads from opposite directions go wrong at different pulses.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fluxbench.decode.fields import TrackField
from fluxmodels.codes import CELLS_PER_BYTE

# Reads that differ in more places than this have lost step with each other, or with the disk.
_MOST_DIFFERENCES = 200


def merge_reads(fields: Sequence[TrackField], byte_count: int) -> TrackField | None:
    """Where the reads differ, each votes for its windows by their distance from the edge."""
    cells = np.array([field.cells[: CELLS_PER_BYTE * byte_count] for field in fields])
    margins = 0.5 - np.abs([field.errors[: 8 * byte_count] for field in fields])
    differing = np.flatnonzero((cells != cells[0]).any(axis=0))
    differences = np.split(differing, np.flatnonzero(np.diff(differing) > 1) + 1)
    if not len(differing) or len(differences) > _MOST_DIFFERENCES:
        return None
    joined = cells[0].copy()
    for places in differences:
        bits = slice(max(places[0] // 2 - 1, 0), places[-1] // 2 + 2)
        around = slice(2 * bits.start, 2 * bits.stop + 2)
        votes: Counter[bytes] = Counter()
        for read, margin in zip(cells, margins, strict=True):
            violations = fields[0].layout.code.count_violations(read[around])
            votes[read[places].tobytes()] += margin[bits].min() - violations
        joined[places] = np.frombuffer(votes.most_common(1)[0][0], np.uint8)
    return replace(fields[0], cells=joined, setting=replace(fields[0].setting, merged=len(fields)))
