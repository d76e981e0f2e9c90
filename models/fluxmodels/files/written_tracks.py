"""What the flux writers share: checks on the tracks given, and where their revolutions lie."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fluxmodels.errors import InputError
from fluxmodels.flux import Flux, Times

PlacedFlux = tuple[int, int, Flux]


class DiskSettings(NamedTuple):
    """What the header of a flux file may need to know about the disk."""

    rate_kbps: float
    rpm: float
    code: str
    tpi: int


def checked_tracks(
    path: Path, tracks: Iterable[PlacedFlux], cylinders: int
) -> Iterator[PlacedFlux]:
    """Pass the tracks on, unless one has no place in the file, comes twice, or there are none."""
    seen = set()
    for cylinder, side, flux in tracks:
        if not 0 <= cylinder < cylinders or side not in (0, 1):
            raise InputError(
                f"{path}: no place for track {cylinder}.{side}: "
                f"the format has cylinders 0 to {cylinders - 1} and sides 0 and 1"
            )
        if (cylinder, side) in seen:
            raise InputError(f"{path}: track {cylinder}.{side} is given twice")
        seen.add((cylinder, side))
        yield cylinder, side, flux
    if not seen:
        raise InputError(f"{path}: there are no tracks to write")


def revolution_bounds_ns(flux: Flux) -> Times:
    """The index pulses, or with fewer than two of them the ends of the recording."""
    index_ns = np.unique(flux.index_ns)
    return index_ns if len(index_ns) > 1 else np.array([0, flux.duration_ns])
