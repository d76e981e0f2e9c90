"""Decodes one track: identify it, read it once, retry what is left, and report."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fluxbench.decode.content import content_of
from fluxbench.decode.controller import TrackController
from fluxbench.decode.first_pass import first_pass, shortest_revolution_ns
from fluxbench.decode.identify import LayoutAndRate, identify
from fluxbench.decode.options import Options, rate_kbps_at, window_ns_at
from fluxbench.decode.profile import ErrorTrace, make_profile, trace_of
from fluxbench.decode.reader_model import Play
from fluxbench.decode.results import DecodedSector, TrackResult
from fluxbench.decode.retry import has_orphan, retry
from fluxbench.decode.separator import RtlSeparator
from fluxbench.decode.settings import retry_settings
from fluxbench.decode.unread import UnreadSpan
from fluxbench.decode.wraparound import read_cut_sector, wrapped
from fluxmodels.codes import CELLS_PER_BYTE
from fluxmodels.flux import Flux
from fluxmodels.images.sector import BAD_CRC, GOOD, NO_DATA
from fluxmodels.tracks import SectorId

Progress = Callable[[float], None]

# An ID that the index cuts is whole this far into the next revolution.
_ID_ACROSS_BYTES = 32


def decode_track(
    play: Play, flux: Flux, place: tuple[int, int], options: Options, progress: Progress
) -> TrackResult:
    """`progress` is told the share of the first pass that is done."""
    window_ns = options.rate_kbps and window_ns_at(options.rate_kbps)
    found = identify(play, flux, options.candidates, window_ns)
    controllers, orphan_data = [], False
    if found:
        controller, unread = _read(play, flux, found, options, progress)
        controllers.append(controller)
        # Some disks have two formats on one track, to boot two kinds of machine.
        others = [layout for layout in options.candidates if layout.code is not found.layout.code]
        if unread and others and not window_ns:
            widest = flux.between(*max(unread, key=lambda span: span.stop_ns - span.start_ns)[:2])
            if second := identify(play, widest, others):
                controllers.append(_read(play, flux, second, options, progress)[0])
        orphan_data = has_orphan(controller, unread)
    result = replace(_report(controllers, flux, place, options), orphan_data=orphan_data)
    return result if result.sectors else replace(result, content=content_of(flux))


def _read(
    play: Play, flux: Flux, found: LayoutAndRate, options: Options, progress: Progress
) -> tuple[TrackController, list[UnreadSpan]]:
    """The controller after its work, and the stretches in which it found nothing."""
    layout, window_ns = found
    stop_ns = flux.duration_ns
    byte_ns = CELLS_PER_BYTE * window_ns
    longer = wrapped(flux, 2 * max(layout.sizes) * byte_ns)
    if longer:
        stop_ns += _ID_ACROSS_BYTES * byte_ns
    separator = RtlSeparator(play, longer or flux, layout.code, window_ns)
    controller = TrackController(separator, layout, flux.duration_ns, retrying=options.retries > 0)
    first_pass(controller, stop_ns, options.all_turns, progress)
    read_cut_sector(controller, flux)
    return controller, retry(controller, retry_settings(layout.code, options.retries), stop_ns)


def _report(
    controllers: list[TrackController], flux: Flux, place: tuple[int, int], options: Options
) -> TrackResult:
    placed: list[tuple[float, DecodedSector]] = []
    traces: list[ErrorTrace] = []
    for controller in controllers:
        for sector_id, place_ns in _times_after_index(controller, flux).items():
            reads = controller.reads[sector_id]
            placed.append((place_ns, _sector(controller, sector_id, place)))
            if options.profile and (copy := reads.best):
                traces.append(trace_of(copy.field, sector_id.r, copy.good, place_ns))
    return TrackResult(
        track=place[0],
        side=place[1],
        sectors=tuple(sector for _, sector in sorted(placed, key=lambda pair: pair[0])),
        profile=make_profile(flux, traces) if options.profile else None,
    )


def _times_after_index(controller: TrackController, flux: Flux) -> dict[SectorId, float]:
    """From the first index if there is one. The IDs give the length of a revolution."""
    first_ns: dict[SectorId, float] = {}
    revolution_ns = np.inf
    for sighting in controller.sightings:
        since_ns = sighting.start_ns - first_ns.setdefault(sighting.id, sighting.start_ns)
        if since_ns > shortest_revolution_ns(controller.byte_ns):
            revolution_ns = min(revolution_ns, since_ns)
    if revolution_ns == np.inf:
        return first_ns
    origin_ns = float(flux.index_ns[0]) if len(flux.index_ns) else 0.0
    return {sector_id: (ns - origin_ns) % revolution_ns for sector_id, ns in first_ns.items()}


def _sector(
    controller: TrackController, sector_id: SectorId, place: tuple[int, int]
) -> DecodedSector:
    layout, reads = controller.layout, controller.reads[sector_id]
    sector = DecodedSector(
        *place,
        *sector_id[:3],
        size=controller.size_of(sector_id),
        status=NO_DATA,
        data=None,
        code=layout.code.value,
        rate_kbps=round(rate_kbps_at(controller.separator.window_ns), 1),
        layout=layout.name,
    )
    if not (copy := reads.best):
        return sector
    return replace(
        sector,
        status=GOOD if copy.good else BAD_CRC,
        data=copy.data,
        deleted=copy.mark in layout.deleted_marks,
        setting=copy.field.setting.name,
        mark=copy.mark,
        other_copies=tuple(other.data for other in reads.copies[1:]),
    )
