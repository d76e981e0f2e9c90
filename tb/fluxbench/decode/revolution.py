"""Tells an ID that has come round again from one that the track holds twice."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from fluxbench.decode.controller import Sighting, TrackController
from fluxmodels.tracks import SectorId

# 360 and 3600 rpm, less 10 %.
_SHORTEST_NS, _SHORTEST_HARD_DISK_NS = 150e6, 15e6
_HARD_DISK_BYTE_NS = 6600  # 1.2 Mbit/s
# Index pulses further apart than this many shortest revolutions may have missed one.
_LONGEST_INDEX = 1.4
_SAME_LAG = 0.01
# An ID that repeats within this share of a revolution is a duplicate.
_DUPLICATE_SHARE = 0.95
_MOST_SIGHTINGS = 400


def duplicate_lag_ns(controller: TrackController, revolution_ns: float | None = None) -> float:
    """An ID that repeats sooner than this has not come round."""
    known_ns = revolution_ns or index_period_ns(controller)
    return _DUPLICATE_SHARE * known_ns if known_ns else _shortest_ns(controller)


def measure_revolution_ns(controller: TrackController) -> float | None:
    """The time after which the most IDs repeat with the same data. None if they do not repeat."""
    shortest_ns, index_ns = _shortest_ns(controller), index_period_ns(controller)
    lags: list[tuple[float, SectorId]] = []
    for sector_id, group in _by_id(controller, _MOST_SIGHTINGS).items():
        for place, first in enumerate(group, 1):
            for later in group[place:]:
                lag_ns = later.start_ns - first.start_ns
                alike = first.data is None or later.data in (None, first.data)
                if alike and (lag_ns > shortest_ns or not index_ns):
                    lags.append((lag_ns, sector_id))
                if lag_ns > 2 * shortest_ns:
                    break
    lags.sort()
    lags_ns = np.array([lag_ns for lag_ns, _ in lags])
    ends = lags_ns.searchsorted(lags_ns[lags_ns < 2 * shortest_ns] * (1 + _SAME_LAG), "right")
    # Each end is tried once, from its earliest start, which has the most IDs.
    starts = {int(end): start for start, end in reversed(list(enumerate(ends)))}
    agreeing = [(len({i for _, i in lags[a:b]}), -lags_ns[(a + b) // 2]) for b, a in starts.items()]
    count, minus_lag_ns = max(agreeing, default=(0, 0))
    if count > 1:
        return -float(minus_lag_ns)
    least_ns = duplicate_lag_ns(controller)
    return next((lag_ns for lag_ns, _ in lags if lag_ns > least_ns), None)


def split_duplicates(controller: TrackController) -> None:
    """Gives each place at which an ID lies its own sector, and reads that afresh."""
    revolution_ns = measure_revolution_ns(controller)
    limit_ns = duplicate_lag_ns(controller, revolution_ns)
    index_ns = controller.separator.flux.index_ns
    for sector_id, group in _by_id(controller).items():
        # Files are put together from revolutions, which need not follow each other exactly.
        lags_ns = [
            second - first
            for first, second in pairwise(sighting.start_ns for sighting in group)
            if second - first < limit_ns and len(set(index_ns.searchsorted((first, second)))) == 1
        ]
        if lags_ns:
            period_ns = revolution_ns or max(controller.wrap_ns, limit_ns / _DUPLICATE_SHARE)
            sightings = [sighting for sighting in controller.sightings if sighting.id == sector_id]
            times_ns = [sighting.start_ns % controller.wrap_ns for sighting in sightings]
            near_ns = min(min(lags_ns), period_ns - max(lags_ns)) / 2
            controller.renumber(sightings, _occurrences(times_ns, period_ns, near_ns))


def _occurrences(times_ns: list[float], period_ns: float, near_ns: float) -> list[int]:
    """Numbers the places in a revolution. Speeds drift, so each is known by its latest time."""
    latest_ns: list[float] = []
    numbers = []
    for time_ns in times_ns:
        apart_ns = np.abs(
            (time_ns - np.array(latest_ns) + period_ns / 2) % period_ns - period_ns / 2
        )
        if apart_ns.min(initial=np.inf) < near_ns:
            numbers.append(int(apart_ns.argmin()))
            latest_ns[numbers[-1]] = time_ns
        else:
            numbers.append(len(latest_ns))
            latest_ns.append(time_ns)
    return numbers


def _by_id(controller: TrackController, count: int | None = None) -> dict[SectorId, list[Sighting]]:
    groups = defaultdict(list)
    for sighting in controller.sightings[:count]:
        if sighting.start_ns < controller.wrap_ns:
            groups[sighting.id].append(sighting)
    return groups


def _shortest_ns(controller: TrackController) -> float:
    return _SHORTEST_NS if controller.byte_ns > _HARD_DISK_BYTE_NS else _SHORTEST_HARD_DISK_NS


def index_period_ns(controller: TrackController) -> float | None:
    """The longest, since a false index pulse only shortens the time between two."""
    period_ns = float(np.diff(controller.separator.flux.index_ns).max(initial=0))
    return period_ns if 1 < period_ns / _shortest_ns(controller) < _LONGEST_INDEX else None
