"""Flaws put into the track under the head, which must have been formatted at the nominal speed."""

import numpy as np

from fluxbench.components.simtime import now_ns
from fluxbench.whole_drive.assembly import WholeDrive
from fluxmodels.codes import CELLS_PER_BYTE
from fluxmodels.flux import Flux
from fluxmodels.medium import Disk, Dropout

_SCRATCH_AFTER_BYTES = 40
_SCRATCH_BYTES = 8


def scratch(drive: WholeDrive, r: int) -> None:
    disk, cylinder, side = _under_head(drive)
    track = drive.controller.format
    start_ns = track.mark_ns("data", r) + _SCRATCH_AFTER_BYTES * track.byte_ns
    length_turns = _SCRATCH_BYTES * track.byte_ns / track.revolution_ns
    disk.dropouts.append(
        Dropout(
            cylinder=cylinder,
            side=side,
            start_turns=start_ns / track.revolution_ns,
            length_um=length_turns * disk.medium.circumference_um(cylinder, side),
        )
    )


def spoil_mark(drive: WholeDrive, r: int) -> None:
    """Past the first A1, close a gap of four windows to three. No bit is gained or lost."""
    disk, cylinder, side = _under_head(drive)
    track = drive.controller.format
    window_ns = track.byte_ns / CELLS_PER_BYTE
    flux = disk.flux(cylinder, side, rpm=track.geometry.rpm)
    times_ns = flux.times_ns.copy()
    in_mark = times_ns > track.mark_ns("data", r) + 1.5 * track.byte_ns
    after_long_gap = np.diff(times_ns, prepend=0) > 3.5 * window_ns
    times_ns[np.argmax(in_mark & after_long_gap)] -= window_ns
    disk.load(cylinder, side, Flux(times_ns, flux.index_ns))


def _under_head(drive: WholeDrive) -> tuple[Disk, int, int]:
    disk, cylinder = drive.carriage.disk, drive.carriage.cylinder(now_ns())
    assert disk is not None and cylinder is not None, "the head is on no disk"
    return disk, cylinder, drive.analog.amplifier.side
