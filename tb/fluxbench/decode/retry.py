"""Goes back, with other settings of the same RTL, to what the first pass could not read."""

from collections import Counter
from collections.abc import Sequence
from operator import attrgetter

from fluxbench.decode.controller import Sighting, TrackController
from fluxbench.decode.settings import PREAMBLE, Framing, Setting
from fluxbench.decode.unread import MAX_REVOLUTIONS, UnreadSpan, find_unread
from fluxmodels.tracks import SectorId

# About 200 revolutions at high density. Only a track of overlapping giant sectors needs more.
MAX_RETRY_BYTES = 2_500_000
# So many failures with no marginal pulse show that the fault was written: no retry will help.
_CLEAN_FAILURES = 3
_BEFORE_MARK_BYTES, _AFTER_MARK_BYTES = 11, 6


def retry(
    controller: TrackController, settings: Sequence[Setting], stop_ns: float
) -> list[UnreadSpan]:
    """First the IDs that are missing, then the data of every ID that has no good copy.

    Returns the spans that are still unread.
    """
    budget_bytes = controller.separator.bytes_played + MAX_RETRY_BYTES

    def within_budget() -> bool:
        return controller.separator.bytes_played < budget_bytes

    unread = find_unread(controller, stop_ns)
    run_free = False
    for setting in settings:
        count = len(controller.sightings)
        for span in unread:
            if within_budget() and (span.runs or not run_free):
                _search(controller, span, setting)
        if len(controller.sightings) > count:
            unread = find_unread(controller, stop_ns)
        run_free |= setting.framing is Framing.FREE
    controller.settle_on_a_check()
    bad = [_best_sightings(controller, sector_id) for sector_id in controller.reads]
    for setting in settings:
        for sighting in (sighting for sightings in bad for sighting in sightings):
            settled = controller.is_good(sighting.id) or sighting.clean_failures >= _CLEAN_FAILURES
            if not settled and within_budget():
                controller.read_data(sighting, setting)
    if settings:
        controller.merge_bad_reads()
    return unread


def has_orphan(controller: TrackController, unread: list[UnreadSpan]) -> bool:
    """Whether a sound data field follows a sector that is not its own: its ID is lost."""
    layout = controller.layout
    known = Counter(c.data for reads in controller.reads.values() for c in reads.copies)
    for size in {sighting.size for sighting in controller.sightings}:
        longest = 1 + size + max(check.size for check in layout.data_checks)
        for span in unread:
            if not span.runs or not span.start_ns:
                continue
            for field in controller.finder.find("data", PREAMBLE, *span[:2], longest):
                # Data that just one sector holds is that sector's, whose ID was missed here.
                if known[field.content[1 : 1 + size]] == 1:
                    continue
                contents = ((c, field.content[: 1 + size + c.size]) for c in layout.data_checks)
                if any(check.verify(layout.prefix + content) for check, content in contents):
                    return True
    return False


def _search(controller: TrackController, span: UnreadSpan, setting: Setting) -> None:
    """A free-running loop needs no sync field, and so goes through the whole span."""
    byte_ns = controller.byte_ns
    searches = [
        (run.end_ns - _BEFORE_MARK_BYTES * byte_ns, run.end_ns + _AFTER_MARK_BYTES * byte_ns)
        for run in span.runs
    ]
    if setting.framing is Framing.FREE:
        searches = [(span.start_ns, span.stop_ns)]
    for times_ns in searches:
        for sighting in controller.find_ids(setting, *times_ns, strict=True):
            near = (abs(known.start_ns - sighting.start_ns) for known in controller.sightings)
            if min(near, default=byte_ns) >= byte_ns:
                controller.record(sighting)
                if not controller.is_good(sighting.id):
                    controller.read_data(sighting, PREAMBLE)


def _best_sightings(controller: TrackController, sector_id: SectorId) -> list[Sighting]:
    if controller.is_good(sector_id):
        return []
    sightings = (sighting for sighting in controller.sightings if sighting.id == sector_id)
    return sorted(sightings, key=attrgetter("marginal"))[:MAX_REVOLUTIONS]
