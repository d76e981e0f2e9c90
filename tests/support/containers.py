"""Sectors with every flaw that IMD, D88 and DSK can hold."""

import random
from dataclasses import replace

from fluxmodels.images import Sector
from fluxmodels.images.containers import container_for
from fluxmodels.images.sector import PlannedTrack


def sector(r, size=256, place=(0, 0), **changes):
    data = random.Random(repr((place, r))).randbytes(size)
    return replace(Sector(*place, *place, r, size, "good", data), **changes)


def pack(suffix, sectors):
    tracks = {}
    for each in sectors:
        tracks.setdefault((each.track, each.side), []).append(each)
    return container_for(suffix).pack([PlannedTrack(*place, s) for place, s in tracks.items()])


A, B = sector(1).data, sector(2).data
FLAWED = [
    sector(3, deleted=True),
    sector(1, c=7, h=1),
    sector(2, status="bad-crc"),
    sector(4, status="no-data", data=None),
    sector(1, data=B),
    sector(5, data=b"\xe5" * 256),
]
