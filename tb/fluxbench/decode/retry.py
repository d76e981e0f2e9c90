"""Goes back, with other settings of the same RTL, to what the first pass could not read."""

from collections import Counter
from collections.abc import Sequence
from operator import attrgetter

from fluxbench.decode.controller import Controller, Sighting
from fluxbench.decode.holes import MAX_TURNS, Hole, find_holes
from fluxbench.decode.settings import PREAMBLE, Framing, Setting
from fluxmodels.tracks import SectorId

# About 200 turns of a high-density track. Only a track of overlapping giant sectors gets there.
MAX_RETRY_BYTES = 2_500_000
# So many failures without a single doubt show that the fault was written, and nothing will mend it.
_CLEAN_FAILURES = 3
_BEFORE_MARK_BYTES, _AFTER_MARK_BYTES = 11, 6


def retry(controller: Controller, settings: Sequence[Setting], stop_ns: float) -> list[Hole]:
    """First the IDs that are missing, then the data of every ID that has no good copy.

    Returns the holes that are left.
    """
    budget_bytes = controller.separator.bytes_played + MAX_RETRY_BYTES

    def within_budget() -> bool:
        return controller.separator.bytes_played < budget_bytes

    holes = find_holes(controller, stop_ns)
    run_free = False
    for setting in settings:
        count = len(controller.sightings)
        for hole in holes:
            if within_budget() and (hole.runs or not run_free):
                _search(controller, hole, setting)
        if len(controller.sightings) > count:
            holes = find_holes(controller, stop_ns)
        run_free |= setting.framing is Framing.FREE
    controller.settle_on_a_check()
    unread = [_best_views(controller, sector_id) for sector_id in controller.evidence]
    for setting in settings:
        for sighting in (sighting for views in unread for sighting in views):
            settled = controller.is_good(sighting.id) or sighting.clean_failures >= _CLEAN_FAILURES
            if not settled and within_budget():
                controller.read_data(sighting, setting)
    if settings:
        controller.splice_bad_reads()
    return holes


def has_orphan(controller: Controller, holes: list[Hole]) -> bool:
    """Whether a sound data field follows a sector that is not its own: its ID is lost."""
    layout = controller.layout
    known = Counter(c.data for evidence in controller.evidence.values() for c in evidence.copies)
    for size in {sighting.size for sighting in controller.sightings}:
        longest = 1 + size + max(check.size for check in layout.data_checks)
        for hole in holes:
            if not hole.runs or not hole.start_ns:
                continue
            for field in controller.finder.find("data", PREAMBLE, *hole[:2], longest):
                # Data that just one sector holds is that sector's, on a turn that lost its ID.
                if known[field.content[1 : 1 + size]] == 1:
                    continue
                contents = ((c, field.content[: 1 + size + c.size]) for c in layout.data_checks)
                if any(check.verify(layout.prefix + content) for check, content in contents):
                    return True
    return False


def _search(controller: Controller, hole: Hole, setting: Setting) -> None:
    """A free-running loop needs no sync field, and so goes through the whole hole."""
    byte_ns = controller.byte_ns
    spans = [
        (run.end_ns - _BEFORE_MARK_BYTES * byte_ns, run.end_ns + _AFTER_MARK_BYTES * byte_ns)
        for run in hole.runs
    ]
    if setting.framing is Framing.FREE:
        spans = [(hole.start_ns, hole.stop_ns)]
    for span in spans:
        for sighting in controller.find_ids(setting, *span, strict=True):
            near = (abs(known.start_ns - sighting.start_ns) for known in controller.sightings)
            if min(near, default=byte_ns) >= byte_ns:
                controller.note(sighting)
                if not controller.is_good(sighting.id):
                    controller.read_data(sighting, PREAMBLE)


def _best_views(controller: Controller, sector_id: SectorId) -> list[Sighting]:
    if controller.is_good(sector_id):
        return []
    views = (sighting for sighting in controller.sightings if sighting.id == sector_id)
    return sorted(views, key=attrgetter("doubt"))[:MAX_TURNS]
