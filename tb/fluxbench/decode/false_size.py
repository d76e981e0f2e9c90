"""Reads a sector whose ID gives a false size, at the size at which its check passes.

Each size that is tried uses up one of the sector's checks, so only likely ones are.
"""

from fluxbench.decode.controller import Sighting, TrackController
from fluxbench.decode.fields import TrackField
from fluxbench.decode.settings import PREAMBLE

# The bytes after a check, less the first two, which a write splice may spoil.
_GAP = slice(2, 8)


def read_false_sizes(controller: TrackController) -> None:
    if len(controller.layout.sizes) == 1:
        return
    for key in controller.reads:
        for sighting in controller.best_sightings(key):
            if not controller.is_good(key):
                _try_sizes(controller, sighting)
    # Where a size code has always meant one other size, damaged sectors are retried at that size.
    shown = {
        (controller.stated_size(key.id), reads.size)
        for key, reads in controller.reads.items()
        if reads.copies
    }
    for key, reads in controller.reads.items():
        sizes = [size for stated, size in shown if stated == controller.stated_size(key.id)]
        for sighting in controller.best_sightings(key)[:1]:
            if len(sizes) == 1 and reads.size != sizes[0] < _room_bytes(controller, sighting):
                controller.resize(sighting, sizes[0])


def _try_sizes(controller: TrackController, sighting: Sighting) -> None:
    layout, reads = controller.layout, controller.reads[sighting.key]
    room = _room_bytes(controller, sighting)
    sizes = sorted(size for size in layout.sizes if size != reads.size and size < room)
    if not sizes:
        return
    longest_check = max(check.size for check in layout.data_checks)
    length = layout.data_start + sizes[-1] + longest_check + _GAP.stop
    for field in controller.data_fields(sighting, PREAMBLE, sizes[0], length):
        for size in sizes:
            for check in layout.data_checks:
                end = layout.data_start + size + check.size
                likely = size > reads.size or reads.size > room or _gap_follows(field, end)
                if likely and not field.violations(end) and reads.passes_at(field, end, check):
                    controller.resize(sighting, size)
                    return


def _room_bytes(controller: TrackController, sighting: Sighting) -> float:
    """Up to the next ID that is known."""
    starts_ns = (s.start_ns for s in controller.sightings if s.start_ns > sighting.end_ns)
    next_ns = next(starts_ns, controller.separator.flux.duration_ns)
    return (next_ns - sighting.end_ns) / controller.byte_ns


def _gap_follows(field: TrackField, end: int) -> bool:
    """Whether one byte repeats after `end`, and is not just more of the sector's own fill."""
    fill = set(field.content[end:][_GAP])
    return len(fill) == 1 and set(field.content[end - 2 : end]) != fill
