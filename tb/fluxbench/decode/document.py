"""The JSON of a decode. docs/decoding.md lists its keys."""

import hashlib
import json
from pathlib import Path

from fluxbench.decode.results import DecodedSector, DiskResult, TrackResult
from fluxmodels.atomic import write_atomic


def write_json(path: Path, result: DiskResult) -> None:
    document = {
        "format": 1,
        "simulator": result.simulator,
        "complete": result.complete,
        "sectors": [_sector(sector) for sector in result.sectors],
        "missing": [
            {"track": track, "side": side, "r": r}
            for (track, side), numbers in result.unseen.items()
            for r in numbers
        ],
        "tracks": [_track(track) for track in result.tracks],
    }
    write_atomic(path, json.dumps(document, indent=1) + "\n")


def _sector(sector: DecodedSector) -> dict[str, object]:
    keys = ("track", "side", "c", "h", "r", "size", "status", "deleted")
    return {key: getattr(sector, key) for key in keys} | {
        "sha256": None if sector.data is None else _sha256(sector.data),
        "mark": sector.mark,
        "setting": sector.setting,
        "other_copies": [_sha256(data) for data in sector.other_copies],
    }


def _track(track: TrackResult) -> dict[str, object]:
    keys = ("track", "side", "layout", "code", "rate_kbps", "orphan_data", "error")
    return {key: getattr(track, key) for key in keys}


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
