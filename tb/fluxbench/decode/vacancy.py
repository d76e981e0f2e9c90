"""Whether a track has room for a sector that no revolution shows, and what lies there."""

from itertools import pairwise

from fluxbench.decode.content import unfilled_ns
from fluxbench.decode.controller import Sighting, TrackController
from fluxbench.decode.results import DAMAGE, GAP
from fluxbench.decode.unread import UnreadSpan
from fluxmodels.flux import Flux

# The least that an ID, marks and sync fields add to a floppy's sector.
_SECTOR_OVERHEAD_BYTES = 40
# More than an index mark and a write splice disturb in a gap.
_DAMAGE_BYTES = 64


def vacancy_of(
    controller: TrackController, flux: Flux, unread: list[UnreadSpan], stop_ns: float
) -> str:
    """GAP, DAMAGE, or "" for no room. Neither a seek nor a sector that the capture cuts counts."""
    sightings, byte_ns = controller.sightings, controller.byte_ns
    if not unread or len({(sighting.id.c, sighting.id.h) for sighting in sightings}) != 1:
        return ""
    room_ns = (min(map(controller.size_of, sightings)) + _SECTOR_OVERHEAD_BYTES) * byte_ns

    def end_of(sighting: Sighting) -> float:
        return sighting.data_end_ns or sighting.end_ns + controller.size_of(sighting) * byte_ns

    # Where two sectors once followed closely, a longer stretch only holds an ID that was missed.
    close = [(a.key, b.key) for a, b in pairwise(sightings) if b.start_ns - end_of(a) < room_ns]
    followed, preceded = {first for first, _ in close}, {second for _, second in close}
    ends_meet = stop_ns > flux.duration_ns
    is_cut = any(s.start_ns < flux.duration_ns < end_of(s) for s in sightings)
    unfilled = []
    for start_ns, end_ns, _ in unread:
        before = next((s for s in reversed(sightings) if s.start_ns < start_ns), None)
        after = next((s for s in sightings if s.start_ns >= end_ns), None)
        if (
            min(end_ns, flux.duration_ns) - start_ns > room_ns
            and (before.key not in followed if before else ends_meet and not is_cut)
            and (after.key not in preceded if after else ends_meet)
        ):
            stretch = flux.between(start_ns, end_ns)
            unfilled.append(unfilled_ns(stretch, controller.separator.window_ns))
    return "" if not unfilled else DAMAGE if max(unfilled) > _DAMAGE_BYTES * byte_ns else GAP
