"""Write SuperCard Pro images, with 25 ns ticks and each track under its own number."""

import os
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryFile
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fluxmodels.atomic import open_atomic
from fluxmodels.errors import InputError
from fluxmodels.files import scp
from fluxmodels.files.written_tracks import (
    DiskSettings,
    PlacedFlux,
    checked_tracks,
    revolution_bounds_ns,
)
from fluxmodels.flux import Flux

VERSION = 0x25
OTHER_DISK = 0x80
TPI_96, RPM_360, OTHER_CREATOR = 0x02, 0x04, 0x80
MAX_REVOLUTIONS = 255
WORD_RANGE = 1 << 16


class _Revolution(NamedTuple):
    ticks: int
    word_count: int


def write_scp(
    path: str | os.PathLike[str], tracks: Iterable[PlacedFlux], *, rpm: float = 300, tpi: int = 48
) -> None:
    """Write (cylinder, side, flux) tracks, holding one at a time.

    The whole revolutions between index pulses are kept. Flux with fewer than two index pulses is
    one revolution. `rpm` and `tpi` only set the header's flags.
    """
    path = Path(path)
    flags = OTHER_CREATOR | RPM_360 * (rpm > 330) | TPI_96 * (tpi >= 96) | scp.STARTS_AT_INDEX
    spooled: dict[int, list[_Revolution]] = {}
    # The header depends on every track, so the words wait in a scratch file.
    with open_atomic(path) as file, TemporaryFile() as words:
        for cylinder, side, flux in checked_tracks(path, tracks, scp.TABLE_ENTRIES // 2):
            bounds_ns = revolution_bounds_ns(flux)
            if (
                len(bounds_ns) - 1 > MAX_REVOLUTIONS
                or np.diff(bounds_ns).max() >= scp.TICK_NS * 2**32
            ):
                raise InputError(
                    f"{path}: SCP holds {MAX_REVOLUTIONS} revolutions a track, of up to 107 s each"
                )
            if 0 not in flux.index_ns and len(flux.index_ns) < 2:
                flags &= ~scp.STARTS_AT_INDEX
            spooled[2 * cylinder + side] = list(_spool(flux, bounds_ns, words))
        _assemble(file, words, spooled, flags)


def write_disk(path: Path, tracks: Iterable[PlacedFlux], disk: DiskSettings) -> None:
    write_scp(path, tracks, rpm=disk.rpm, tpi=disk.tpi)


def _spool(flux: Flux, bounds_ns: NDArray[np.float64], words: BinaryIO) -> Iterator[_Revolution]:
    # Times are rounded, not intervals, so that rounding never adds up to a drift.
    bounds = np.rint((bounds_ns - bounds_ns[0]) / scp.TICK_NS).astype(np.int64)
    firsts = np.searchsorted(flux.times_ns, bounds_ns, "right")
    firsts[0] = np.searchsorted(flux.times_ns, bounds_ns[0])
    previous = 0
    for (first, last), ticks in zip(pairwise(firsts), np.diff(bounds), strict=True):
        times = np.rint((flux.times_ns[first:last] - bounds_ns[0]) / scp.TICK_NS).astype(np.int64)
        data, previous = _encode(times, previous)
        words.write(data)
        yield _Revolution(int(ticks), len(data) // 2)


def _encode(times: NDArray[np.int64], previous: int) -> tuple[bytes, int]:
    """The words for `times`, which follow the tick `previous`, and the tick that they reach."""
    if not len(times):
        return b"", previous
    # A zero word is an overflow, so no interval may be 0 or a whole number of overflows.
    order = np.arange(1, len(times) + 1)
    times = np.maximum.accumulate(np.maximum(times - order, previous)) + order
    intervals = np.diff(times, prepend=previous)
    intervals -= intervals % WORD_RANGE == 0
    overflows, rests = np.divmod(intervals, WORD_RANGE)
    places = np.cumsum(overflows + 1) - 1
    words = np.zeros(places[-1] + 1, dtype=">u2")
    words[places] = rests
    return words.tobytes(), previous + int(intervals.sum())


def _assemble(
    file: BinaryIO, words: BinaryIO, spooled: dict[int, list[_Revolution]], flags: int
) -> None:
    count = max(map(len, spooled.values()))
    checksum = sum(
        int(np.frombuffer(piece, dtype=np.uint8).sum()) for piece in _body(words, spooled, count)
    )
    sides = {entry % 2 for entry in spooled}
    heads = 0 if len(sides) == 2 else 1 + sides.pop()
    fields = (
        VERSION,
        OTHER_DISK,
        count,
        min(spooled),
        max(spooled),
        flags,
        0,
        heads,
        0,
    )
    file.write(scp.HEADER.pack(scp.SIGNATURE, *fields, checksum % 2**32))
    file.writelines(_body(words, spooled, count))


def _body(words: BinaryIO, spooled: dict[int, list[_Revolution]], count: int) -> Iterator[bytes]:
    """All that follows the header. A track that is short of revolutions ends in empty ones."""
    header_bytes = 4 + scp.REVOLUTION.size * count
    table = np.zeros(scp.TABLE_ENTRIES, dtype="<u4")
    offset = scp.HEADER.size + table.nbytes
    for entry, track in spooled.items():
        table[entry] = offset
        offset += header_bytes + 2 * sum(each.word_count for each in track)
    yield table.tobytes()
    words.seek(0)
    for entry, track in spooled.items():
        yield scp.TRACK_SIGNATURE + bytes([entry])
        offset = header_bytes
        for each in track + [_Revolution(0, 0)] * (count - len(track)):
            yield scp.REVOLUTION.pack(*each, offset)
            offset += 2 * each.word_count
        yield words.read(offset - header_bytes)
