"""Whole disks as the track decoder would report them, made without any flux."""

import random
import struct
from dataclasses import replace

from fluxbench.decode import DecodedSector, DiskResult, TrackResult
from fluxbench.decode.content import FluxContent
from fluxmodels.images.facts import DiskFacts

NOISE, GCR = FluxContent("noise"), FluxContent("gcr", 250)
DFS = {"numbers": range(10), "size": 256, "code": "fm", "rate": 125, "h": 0}
HIGH_DENSITY = {"numbers": range(1, 19), "rate": 500}


def sectors_of(cylinder, side, *, numbers=range(1, 10), size=512, seed=0, fill=None, **named):
    """`seed` gives other data under the same IDs."""
    rng, code = random.Random(f"{cylinder}.{side}.{seed}"), named.get("code", "mfm")
    ids = (named.get("c", cylinder), named.get("h", side))
    return [
        DecodedSector(
            *(cylinder, side, *ids, r, size, "good", fill * size if fill else rng.randbytes(size)),
            code=code,
            rate_kbps=named.get("rate", 250),
            layout=named.get("layout", f"ibm-{code}"),
        )
        for r in numbers
    ]


def disk(cylinders, sides=1, *, first_c=0, **format):
    """Sectors by track and side. `cylinders` is a count or their numbers."""
    return {
        (c, side): sectors_of(c, side, **({"c": c + first_c} | format))
        for c in (range(cylinders) if isinstance(cylinders, int) else cylinders)
        for side in (range(sides) if isinstance(sides, int) else sides)
    }


def boot_sector(cylinders, sides, sectors, size=512):
    total = cylinders * sides * sectors
    block = struct.pack("<HBHBHHBHHH", size, 2, 1, 2, 112, total, 0xF9, 3, sectors, sides)
    return (b"\xeb\x3c\x90fluxtest" + block).ljust(size, b"\0")


def starting_with(tracks, data):
    """With `data` in the first sectors of track 0.0."""
    first = list(tracks[0, 0])
    size = first[0].size
    for slot, start in enumerate(range(0, len(data), size)):
        first[slot] = replace(first[slot], data=data[start : start + size].ljust(size, b"\0"))
    return tracks | {(0, 0): first}


def booting(tracks, cylinders, sides, sectors=9):
    return starting_with(tracks, boot_sector(cylinders, sides, sectors))


def in_noise(tracks, cylinders, sides=2):
    """As a capture of that many tracks shows them."""
    everywhere = [(c, side) for c in range(cylinders) for side in range(sides)]
    return {place: tracks.get(place, NOISE) for place in everywhere}


def stepped(tracks, step=2, first=0):
    return {(step * c + first, side): sectors for (c, side), sectors in tracks.items()}


def without(tracks, place, *numbers):
    return tracks | {place: [sector for sector in tracks[place] if sector.r not in numbers]}


def data_of(tracks):
    return b"".join(sector.data for place in sorted(tracks) for sector in tracks[place])


def result_of(tracks, backward=(), **given):
    """A track is a list of sectors, a `FluxContent`, or the text of an error."""
    results = []
    for (track, side), held in sorted(tracks.items()):
        if isinstance(held, list):
            fields = {"sectors": tuple(replace(s, track=track, side=side) for s in held)}
        else:
            fields = {"error" if isinstance(held, str) else "content": held}
        results.append(TrackResult(track=track, side=side, backward=side in backward, **fields))
    return DiskResult(tracks=tuple(results), simulator="none", given=DiskFacts(**given))
