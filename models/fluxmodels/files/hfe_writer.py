"""Write HFE version 1 images.

HFE is a grid of windows. Each interval is rounded to a whole number of nominal windows on its own,
with no loop that follows the speed, so the flux must be within a few percent of its stated rate.
"""

import os
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np

from fluxmodels.atomic import open_atomic
from fluxmodels.errors import InputError, require_range
from fluxmodels.files import hfe
from fluxmodels.files.written_tracks import (
    DiskSettings,
    PlacedFlux,
    checked_tracks,
    revolution_bounds_ns,
)
from fluxmodels.flux import NS_PER_MINUTE, Flux

# MAME refuses a file of 42 cylinders or fewer, so blank ones are added.
MIN_CYLINDERS, MAX_CYLINDERS = 43, 255
MAX_SIDE_BYTES = 0xFFFF // 2
ENCODINGS = {"mfm": 0, "fm": 2}
PC_DOUBLE_DENSITY, PC_HIGH_DENSITY, SHUGART = 0, 1, 7


def write_hfe(
    path: str | os.PathLike[str],
    tracks: Iterable[PlacedFlux],
    *,
    rate_kbps: float,
    rpm: float = 300,
    code: str = "mfm",
) -> None:
    """Write the first revolution of each (cylinder, side, flux) track, holding one at a time.

    `rate_kbps` is the data rate. A track that is not given is written with no flux.
    """
    path = Path(path)
    if code not in ENCODINGS:
        raise InputError(f"code is '{code}'; it must be fm or mfm")
    require_range("rate_kbps", rate_kbps, 50, 1000)
    require_range("rpm", rpm, 100, 1000)
    # Emulators expect FM on a grid twice as fine.
    stride = 2 if code == "fm" else 1
    window_ns = 1e6 / (2 * rate_kbps)
    blank_bytes = round(NS_PER_MINUTE / rpm / window_ns * stride / 8)
    _require_fit(path, blank_bytes)
    spooled: dict[tuple[int, int], tuple[int, int]] = {}
    with open_atomic(path) as file, TemporaryFile() as spool:
        for cylinder, side, flux in checked_tracks(path, tracks, MAX_CYLINDERS):
            windows = _windows(path, flux, window_ns, stride)
            spooled[cylinder, side] = spool.tell(), len(windows)
            spool.write(windows)
        cylinders, sides = (max(numbers) + 1 for numbers in zip(*spooled, strict=True))
        cylinders = max(cylinders, MIN_CYLINDERS)
        places = [[spooled.get((c, side), (0, 0)) for side in (0, 1)] for c in range(cylinders)]
        lengths = [max(count for _, count in pair) or blank_bytes for pair in places]
        file.write(_header(cylinders, sides, code, round(rate_kbps * stride), round(rpm)))
        file.write(_table(lengths))
        for pair, length in zip(places, lengths, strict=True):
            halves = []
            for offset, count in pair:
                spool.seek(offset)
                halves.append(spool.read(count).ljust(_blocks(length) * hfe.SIDE_BYTES, b"\0"))
            by_side = np.frombuffer(b"".join(halves), np.uint8).reshape(2, -1, hfe.SIDE_BYTES)
            file.write(by_side.swapaxes(0, 1).tobytes())


def write_disk(path: Path, tracks: Iterable[PlacedFlux], disk: DiskSettings) -> None:
    write_hfe(path, tracks, rate_kbps=disk.rate_kbps, rpm=disk.rpm, code=disk.code)


def _windows(path: Path, flux: Flux, window_ns: float, stride: int) -> bytes:
    start_ns, stop_ns = revolution_bounds_ns(flux)[:2]
    first = np.searchsorted(flux.times_ns, start_ns)
    times_ns = flux.times_ns[first : np.searchsorted(flux.times_ns, stop_ns, "right")]
    if len(times_ns):
        # The stretches before the first transition and after the last are one interval.
        lead = (times_ns[0] - start_ns) // window_ns
        places = np.cumsum(np.append(lead, np.rint(np.diff(times_ns) / window_ns)))
        around = np.rint((stop_ns - times_ns[-1] + times_ns[0] - start_ns) / window_ns)
        count = places[-1] + max(around - lead, 0)
    else:
        places, count = np.empty(0), np.rint((stop_ns - start_ns) / window_ns)
    _require_fit(path, count * stride / 8)
    windows = np.zeros(int(count) * stride, dtype=bool)
    if len(windows):
        windows[(places.astype(np.intp) * stride + stride - 1) % len(windows)] = True
    return np.packbits(windows, bitorder="little").tobytes()


def _require_fit(path: Path, side_bytes: float) -> None:
    if side_bytes > MAX_SIDE_BYTES:
        raise InputError(
            f"{path}: a revolution of {8 * side_bytes:,.0f} windows is too long for HFE, "
            f"which holds {8 * MAX_SIDE_BYTES:,}; write SCP"
        )


def _blocks(side_bytes: int) -> int:
    return -(-side_bytes // hfe.SIDE_BYTES)


def _header(cylinders: int, sides: int, code: str, grid_kbps: int, rpm: int) -> bytes:
    interface = (
        SHUGART if code == "fm" else PC_HIGH_DENSITY if grid_kbps > 300 else PC_DOUBLE_DENSITY
    )
    fields = (0, cylinders, sides, ENCODINGS[code], grid_kbps, rpm, interface, 1, 1)
    return hfe.HEADER.pack(hfe.SIGNATURE_V1, *fields).ljust(hfe.BLOCK_BYTES, b"\xff")


def _table(lengths: list[int]) -> bytes:
    table_blocks = -(-len(lengths) * hfe.ENTRY.size // hfe.BLOCK_BYTES)
    block, entries = 1 + table_blocks, b""
    for length in lengths:
        entries += hfe.ENTRY.pack(block, 2 * length)
        block += _blocks(length)
    return entries.ljust(table_blocks * hfe.BLOCK_BYTES, b"\xff")
