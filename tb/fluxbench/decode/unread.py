"""The stretches of a track in which a sector may lie whose ID has not been read."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from fluxbench.decode.controller import MAX_REVOLUTIONS, SectorKey, Sighting, TrackController
from fluxbench.decode.fields import times_between
from fluxbench.decode.first_pass import OVERHEAD_BYTES
from fluxbench.decode.intervals import SyncRun, sync_runs


class UnreadSpan(NamedTuple):
    """`runs` may be sync fields: each has room for a sector after it."""

    start_ns: float
    stop_ns: float
    runs: list[SyncRun]


def find_unread(controller: TrackController, stop_ns: float) -> list[UnreadSpan]:
    """Leaves out what another revolution has shown to hold only good sectors, or nothing."""
    byte_ns = controller.byte_ns
    sightings = controller.sightings
    sizes = [reads.size for reads in controller.reads.values()] or controller.layout.sizes
    usual_room_ns = (min(sizes) + OVERHEAD_BYTES) * byte_ns
    least_room_ns = min(controller.layout.sizes) * byte_ns
    # The field before a span may end in zeros. An Amiga sector's sync field follows at once.
    slack_ns = (5 if controller.layout.has_data_mark else 1) * byte_ns
    passes: Counter[tuple[SectorKey | None, ...]] = Counter()
    follows = _nearest_successors(sightings)
    filled = set()
    unread = []
    for before, after in pairwise([None, *sightings, None]):
        start_ns = _end_of(controller, before) if before else 0.0
        end_ns = after.start_ns if after else stop_ns
        place = (before.key if before else None, after.key if after else None)
        passes[place] += 1
        if passes[place] > MAX_REVOLUTIONS or _is_explained(controller, follows, *place):
            continue
        runs = []
        if end_ns - start_ns > least_room_ns:
            times_ns = times_between(controller.separator.flux, start_ns, end_ns - least_room_ns)
            runs = sync_runs(times_ns, controller.finder.rate)
            runs = [run for run in runs if not before or run.end_ns > start_ns + slack_ns]
        if runs or end_ns - start_ns > usual_room_ns:
            unread.append((place, UnreadSpan(start_ns, end_ns, runs)))
        elif before and after:
            filled.add(place)
    return [span for place, span in unread if place not in filled]


def _nearest_successors(sightings: list[Sighting]) -> dict[SectorKey, SectorKey]:
    pairs = sorted(pairwise(sightings), key=lambda pair: pair[0].start_ns - pair[1].start_ns)
    return {before.key: after.key for before, after in pairs}


def _end_of(controller: TrackController, sighting: Sighting) -> float:
    """An ID whose data mark was missed probably has its data all the same."""
    return (
        sighting.data_end_ns or sighting.end_ns + controller.size_of(sighting) * controller.byte_ns
    )


def _is_explained(
    controller: TrackController,
    follows: dict[SectorKey, SectorKey],
    first: SectorKey | None,
    last: SectorKey | None,
) -> bool:
    """Whether good sectors lie in this stretch. The rest of it is in the spans beside them."""
    if first is None:
        return any(after == last and controller.is_good(one) for one, after in follows.items())
    if first not in follows or follows[first] == last:
        return False
    if last is None:
        return controller.is_good(follows[first])
    for _ in follows:
        first = follows.get(first) if first else None
        if first == last:
            return True
        if first is None or not controller.is_good(first):
            return False
    return False
