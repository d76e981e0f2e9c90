"""The JSON of a decode. docs/decoding.md lists its keys."""

import hashlib
import json
from pathlib import Path

from fluxbench.decode.disk_result import DiskResult
from fluxbench.decode.results import DecodedSector, TrackResult
from fluxmodels.atomic import write_atomic


def write_json(path: Path, result: DiskResult) -> None:
    ends = result.image.plan.extent.ends
    document = {
        "format": 1,
        "simulator": result.simulator,
        "complete": result.complete,
        "losses": result.losses,
        "notes": result.notes,
        "disk": {
            "format": result.given.geometry and result.given.geometry.name,
            "cylinders": max(ends.values(), default=0),
            "sides": len(ends),
        },
        "sectors": [_sector(sector) for sector in result.sectors],
        "missing": [each._asdict() for each in result.findings.missing],
        "left_out": [
            {key: getattr(sector, key) for key in ("track", "side", "c", "h", "r")}
            | {"reason": reason, "lost": lost}
            for sector, reason, lost in result.image.left_out
        ],
        "tracks": [_track(track) for track in result.tracks],
    }
    write_atomic(path, json.dumps(document, indent=1) + "\n")


def _sector(sector: DecodedSector) -> dict[str, object]:
    keys = ("track", "side", "c", "h", "r", "size", "status", "deleted")
    return {key: getattr(sector, key) for key in keys} | {
        "sha256": None if sector.data is None else _sha256(sector.data),
        "mark": sector.mark,
        "stated_size": sector.stated_size,
        "setting": sector.setting,
        "other_copies": [_sha256(data) for data in sector.other_copies],
    }


def _track(track: TrackResult) -> dict[str, object]:
    keys = ("track", "side", "layout", "code", "rate_kbps", "orphan_data", "error", "backward")
    return {key: getattr(track, key) for key in keys} | {
        "content": track.content and track.content.kind,
        "note": track.note or None,
    }


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
