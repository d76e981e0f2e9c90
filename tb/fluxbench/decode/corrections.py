"""Two things about a flux file that only its decoded tracks can show."""

from collections.abc import Sequence
from dataclasses import replace

from fluxbench.decode.results import TrackResult
from fluxmodels.files import Capture
from fluxmodels.files.hfe_writer import MIN_CYLINDERS
from fluxmodels.images.extent import MANY_CYLINDERS
from fluxmodels.images.geometry import TrackPlace
from fluxmodels.images.numbering import commonest
from fluxmodels.images.sector import GOOD


def on_two_sides(capture: Capture, results: Sequence[TrackResult]) -> list[TrackResult] | None:
    """The tracks at their true places, if the file is wrong about having only one side."""
    places = [track.other_place for track in capture.tracks if track.other_place]
    if len(places) != len(results):
        return None
    moved = [
        replace(
            result,
            track=cylinder,
            side=side,
            sectors=tuple(replace(s, track=cylinder, side=side) for s in result.sectors),
        )
        for result, (cylinder, side) in zip(results, places, strict=True)
    ]
    # One side of a 40-track disk also has cylinder n on track 2n, and copies of it in between.
    first, second = ([s for t in moved if t.side == side for s in t.sectors] for side in (0, 1))
    if not first:
        return None
    heads, offset = {s.h for s in first}, commonest(s.c - s.track for s in first)
    data = {(s.c, s.r): s.data for s in first if s.status == GOOD}
    distinct = sum(
        s.h not in heads or (s.status == GOOD and data.get((s.c, s.r), s.data) != s.data)
        for s in second
        if s.c - s.track == offset
    )
    return moved if 2 * distinct > len(second) else None


def padding_of(capture: Capture, results: Sequence[TrackResult]) -> frozenset[TrackPlace]:
    """HFE cannot leave a track out, so a file of a few cylinders has empty ones around them."""
    recorded = {
        t.track for t in results if not t.content or t.content.kind not in ("no-flux", "tone")
    }
    if capture.format != "hfe" or not recorded:
        return frozenset()
    first = min(recorded) if len(recorded) < MANY_CYLINDERS else 0
    last = max(recorded) if results[-1].track + 1 == MIN_CYLINDERS else results[-1].track
    return frozenset((t.track, t.side) for t in results if not first <= t.track <= last)
