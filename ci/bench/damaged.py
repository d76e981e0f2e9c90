"""Damaged disks: sectors read, and sectors wrongly called good, beside Greaseweazle."""

import hashlib
import json
import shutil
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ci.bench.measure import FLUXBENCH, Figure, Usage, captures_folder, measure
from fluxmodels.files import write_scp
from fluxmodels.flux import Flux
from fluxmodels.tracks import IBM_MFM, SectorSpec, build_track, cells_to_flux

SECTORS, SECTOR_BYTES, BIT_RATE, TRACK_BYTES = 18, 512, 500_000, 12_500


class Damage(NamedTuple):
    peak_shift_ns: float
    jitter_ns: float
    speed_percent: float
    wobble_percent: float


Draw = Callable[[np.random.Generator], Damage]


def any_mix(rng: np.random.Generator) -> Damage:
    """Each fault by itself: shift and jitter up to where they alone end all reading."""
    return Damage(*rng.uniform((0, 0, 0, 0), (500, 125, 6, 3)))


def in_step(rng: np.random.Generator, severity: float) -> Damage:
    """All four grow together, with jitter in the lead. Reading ends at a severity of about 1."""
    return Damage(*severity * rng.uniform(0.8, 1.2, 4) * (250, 80, 6, 2))


def damaged_track(cylinder: int, draw: Draw) -> tuple[list[bytes], Flux]:
    """A revolution of a 1.44 MB disk of random data. The cylinder is the seed."""
    rng = np.random.default_rng(cylinder)
    data = [rng.bytes(SECTOR_BYTES) for _ in range(SECTORS)]
    sectors = [SectorSpec(cylinder, 0, r, content) for r, content in enumerate(data, 1)]
    damage = draw(rng)
    return data, cells_to_flux(
        build_track(IBM_MFM, sectors, length_bytes=TRACK_BYTES).cells,
        BIT_RATE,
        peak_shift_ns=damage.peak_shift_ns,
        jitter_ns=damage.jitter_ns,
        speed_percent=damage.speed_percent * rng.choice([-1, 1]),
        wobble_percent=damage.wobble_percent,
        wobble_hz=rng.uniform(100, 1000),
        seed=rng,
    )


def figures(scratch: Path) -> Iterator[Figure]:
    yield from _made_damage("any mix", [any_mix] * 80, scratch, least_gain_percent=15)
    rising = [partial(in_step, severity=severity) for severity in np.linspace(0.6, 1.2, 20)]
    yield from _made_damage("jitter in the lead", rising, scratch, least_gain_percent=None)
    if captures := captures_folder():
        good, usage = _decode(captures / "smeared.scp", scratch)
        yield Figure("smeared.scp: good sectors", len(good), "", at_least=335)
        yield Figure("smeared.scp: wall time", usage.wall_s, "s", at_most=120)
        yield Figure("smeared.scp: CPU time", usage.cpu_s, "s")
        good, usage = _decode(captures / "noisy.scp", scratch)
        yield Figure("noisy.scp: good sectors", len(good), "", at_least=34)


def _made_damage(
    name: str, draws: Sequence[Draw], scratch: Path, *, least_gain_percent: float | None
) -> Iterator[Figure]:
    tracks = [damaged_track(*pair) for pair in enumerate(draws)]
    written = [content for data, _ in tracks for content in data]
    capture, image = scratch / "damaged.scp", scratch / "gw.img"
    write_scp(capture, [(cylinder, 0, flux) for cylinder, (_, flux) in enumerate(tracks)])
    good, _ = _decode(capture, scratch)
    right = sum(
        digest == hashlib.sha256(written[SECTORS * track + r - 1]).hexdigest()
        for track, r, digest in good
        if r <= SECTORS
    )
    yield Figure(f"{name}: sectors read, of {len(written)}", right, "")
    yield Figure(f"{name}: sectors wrongly called good", len(good) - right, "", at_most=0)
    if gw := shutil.which("gw"):
        measure(
            [
                gw,
                "convert",
                "--format=ibm.1440",
                f"--tracks=c=0-{len(tracks) - 1}:h=0",
                capture,
                image,
            ]
        )
        theirs = sum(content in image.read_bytes() for content in written)
        yield Figure(f"{name}: sectors that Greaseweazle reads", theirs, "")
        gain_percent = 100 * (right / theirs - 1)
        yield Figure(
            f"{name}: more than Greaseweazle", gain_percent, "%", at_least=least_gain_percent
        )


def _decode(capture: Path, scratch: Path) -> tuple[list[tuple[int, int, str]], Usage]:
    """The track, number and hash of each good sector."""
    report = scratch / "decode.json"
    usage = measure([*FLUXBENCH, "decode", capture, "--json", report], statuses=(0, 1))
    sectors = json.loads(report.read_text())["sectors"]
    return [(s["track"], s["r"], s["sha256"]) for s in sectors if s["status"] == "good"], usage
