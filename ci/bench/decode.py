"""A whole real disk beside Greaseweazle: time and memory, process against process."""

import shutil
import zipfile
from collections.abc import Iterator, Sequence
from operator import attrgetter
from pathlib import Path

import numpy as np

from ci.bench.measure import FLUXBENCH, Figure, Usage, captures_folder, measure
from fluxmodels.files import Track, open_capture, write_scp
from fluxmodels.flux import Flux

MEMORY_MB = 300
RUNS = 3
REPEATS = 10


def figures(scratch: Path) -> Iterator[Figure]:
    if not (captures := captures_folder()):
        return
    with zipfile.ZipFile(captures / "pc360k_kryoflux.zip") as archive:
        archive.extractall(scratch)
    stream, image = next(scratch.rglob("track00.0.raw")), scratch / "out.img"
    expected = np.fromfile(captures / "pc360k.img", np.uint8)

    # The first run may have to fill the cache, and is then not the fastest.
    ours = _fastest([*FLUXBENCH, "decode", stream, "-o", image])
    wrong_bytes = np.count_nonzero(np.fromfile(image, np.uint8) != expected)
    yield Figure("pc360k: bytes that differ from its image", int(wrong_bytes), "", at_most=0)
    yield from _usage("pc360k", ours, MEMORY_MB)
    if gw := shutil.which("gw"):
        theirs = _fastest([gw, "convert", "--format", "ibm.360", stream, scratch / "gw.img"])
        yield from _usage("pc360k, Greaseweazle", theirs)
        share = ours.wall_s / theirs.wall_s
        yield Figure("pc360k: wall time over Greaseweazle's", share, "", at_most=1 / 3)
    yield from _usage("pc360k, --all-turns", measure([*FLUXBENCH, "decode", stream, "--all-turns"]))

    longer = scratch / "longer.scp"
    write_scp(longer, ((t.cylinder, t.side, _repeated(t)) for t in open_capture(stream).tracks))
    usage = measure([*FLUXBENCH, "decode", longer, "-o", image])
    yield from _usage(f"pc360k, {REPEATS} times as long", usage, MEMORY_MB)


def _fastest(command: Sequence[str | Path]) -> Usage:
    return min((measure(command) for _ in range(RUNS)), key=attrgetter("wall_s"))


def _usage(name: str, usage: Usage, memory_mb: float | None = None) -> Iterator[Figure]:
    yield Figure(f"{name}: wall time", usage.wall_s, "s")
    yield Figure(f"{name}: CPU time", usage.cpu_s, "s")
    yield Figure(f"{name}: peak memory of a process", usage.peak_mb, "MB", at_most=memory_mb)


def _repeated(track: Track) -> Flux:
    flux = track.load()
    revolutions = flux.between(flux.index_ns[0], flux.index_ns[-1])
    starts_ns = revolutions.duration_ns * np.arange(REPEATS + 1)
    index_ns = np.append(starts_ns[:-1, None] + revolutions.index_ns, starts_ns[-1])
    return Flux((starts_ns[:-1, None] + revolutions.times_ns).ravel(), index_ns)
