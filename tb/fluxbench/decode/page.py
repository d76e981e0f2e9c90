"""The page of a decode: the sector map, and for each track its intervals and phase error.

The plots are polylines in the template. A disk has 320 of them, for which matplotlib would take
many times as long as the decode.
"""

from collections.abc import Iterable
from pathlib import Path

from fluxbench.decode.disk_result import DiskResult
from fluxbench.decode.profile import Profile, axis_end
from fluxbench.decode.sector_map import LEGEND, describe, symbol_rows, totals
from fluxbench.report.pages import write_page
from fluxmodels.files import Capture

_WINDOW_EDGE_PERCENT = 50


def write_decode_page(path: Path, capture: Capture, result: DiskResult) -> None:
    tracks = [
        {
            "name": track.name,
            "symbols": symbols,
            "format": describe(track),
            "plots": track.profile and _plots(track.profile),
        }
        for track, symbols in zip(result.tracks, symbol_rows(result), strict=True)
    ]
    write_page(
        path,
        Path(__file__).with_name("page.html"),
        capture=capture,
        complete=result.complete,
        totals=totals(result),
        losses=result.losses,
        notes=result.notes,
        legend=LEGEND,
        tracks=tracks,
    )


def _plots(profile: Profile) -> dict[str, object]:
    """Points run from 0 to 100 both ways. Counts are on a square-root scale, so strays show."""
    tallest = max(profile.counts)
    bars = [
        ((index + side) / len(profile.counts), (count / tallest) ** 0.5)
        for index, count in enumerate(profile.counts)
        for side in (0, 1)
    ]
    revolution_ms = axis_end(max((trace.times_ms[-1] for trace in profile.traces), default=0) or 1)

    def line(times_ms: list[float], percents: list[float]) -> str:
        pairs = zip(times_ms, percents, strict=True)
        return _points((ms / revolution_ms, min(p / _WINDOW_EDGE_PERCENT, 1)) for ms, p in pairs)

    traces = [
        {
            "r": trace.r,
            "good": trace.good,
            "x": round(100 * trace.times_ms[0] / revolution_ms, 1),
            "rms": line(trace.times_ms, trace.rms_percent),
            "peak": line(trace.times_ms, trace.peak_percent),
        }
        for trace in profile.traces
    ]
    return {
        "histogram": _points([(0, 0), *bars, (1, 0)]),
        "longest_us": profile.longest_ns / 1000,
        "revolution_ms": revolution_ms,
        "traces": traces,
    }


def _points(shares: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{100 * x:.1f},{100 * (1 - y):.0f}" for x, y in shares)
