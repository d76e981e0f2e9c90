"""Short recordings, and how far their read pulses lie from where they were written."""

import numpy as np

from fluxmodels.amplifiers import read_track, write_track
from fluxmodels.codes import Code
from fluxmodels.medium import Disk
from fluxmodels.tracks import cells_to_flux

# Random bytes, then the patterns with the most peak shift and the deepest saddles.
MIXED = np.random.default_rng(4).bytes(100) + b"\xdb\x6d\xb6" * 10 + b"\xaa" * 20 + bytes(10)


def recording(data=MIXED, rate_kbps=250, code="mfm", **settings):
    return cells_to_flux(Code(code).encode(data), 1e3 * rate_kbps, code=Code(code), **settings)


def round_trip(writer, reader, medium, cylinder, flux, side=0):
    disk = Disk(medium)
    write_track(writer, disk, cylinder, side, flux)
    turns = flux.duration_ns * disk.medium.rpm / 60e9
    return read_track(reader, disk, cylinder, side, turns=turns).times_ns


def timing_errors_ns(written_ns, pulses_ns):
    """Less the chain's delay, and without the ends. Infinite if a pulse is missing or extra."""
    written_ns = written_ns[8:-8]
    first = np.searchsorted(pulses_ns, written_ns[0])
    errors_ns = np.array([np.inf])
    for start in (first, first + 1):
        candidates_ns = pulses_ns[start : start + len(written_ns)]
        if len(candidates_ns) == len(written_ns):
            late_ns = candidates_ns - written_ns
            if np.ptp(late_ns) < 2 * np.abs(errors_ns).max():
                errors_ns = late_ns - (late_ns.max() + late_ns.min()) / 2
    return errors_ns


def worst_error_ns(written_ns, pulses_ns):
    return np.abs(timing_errors_ns(written_ns, pulses_ns)).max()
