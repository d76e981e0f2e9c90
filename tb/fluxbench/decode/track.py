"""Decodes one track: identify it, walk it, retry what is left, and report."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fluxbench.decode.controller import Controller
from fluxbench.decode.holes import find_holes
from fluxbench.decode.identify import Format, identify
from fluxbench.decode.options import Options, other_unit
from fluxbench.decode.profile import Trace, make_profile, trace_of
from fluxbench.decode.results import DecodedSector, TrackResult
from fluxbench.decode.retry import has_orphan, retry
from fluxbench.decode.separator import Separator
from fluxbench.decode.settings import first_setting, retry_settings
from fluxbench.decode.simulators import Play
from fluxbench.decode.walk import shortest_turn_ns, walk
from fluxmodels.codes import CELLS_PER_BYTE
from fluxmodels.files import Recording
from fluxmodels.flux import Flux
from fluxmodels.images.sector import BAD_CRC, GOOD, NO_DATA
from fluxmodels.tracks import SectorId

Progress = Callable[[float], None]

# An ID that the index cuts is whole this far into the next turn.
_ID_ACROSS_BYTES = 32
# A longer recording has several turns, and so holds every sector in one piece.
_WRAP_PULSES = 1_000_000


def decode_track(
    play: Play, flux: Flux, place: tuple[int, int], options: Options, progress: Progress
) -> TrackResult:
    """`progress` is told the share of the first pass that is done."""
    window_ns = options.rate_kbps and other_unit(options.rate_kbps)
    found = identify(play, flux, options.candidates, window_ns)
    controllers, orphan_data = [], False
    if found:
        controller, stop_ns = _read(play, flux, found, options, progress)
        controllers.append(controller)
        # Some disks have two formats on one track, to boot two kinds of machine.
        others = [layout for layout in options.candidates if layout.code is not found.layout.code]
        holes = [hole[:2] for hole in find_holes(controller, stop_ns)]
        if holes and others and not window_ns:
            widest = flux.between(*max(holes, key=lambda span: span[1] - span[0]))
            if second := identify(play, widest, others):
                controllers.append(_read(play, flux, second, options, progress)[0])
        orphan_data = bool(holes) and has_orphan(controller, stop_ns)
    return replace(_report(controllers, flux, place, options), orphan_data=orphan_data)


def _read(
    play: Play, flux: Flux, found: Format, options: Options, progress: Progress
) -> tuple[Controller, float]:
    """The controller after its work, and the time up to which IDs were sought."""
    layout, window_ns = found
    stop_ns = flux.duration_ns
    wraps = isinstance(flux, Recording) and flux.whole_turns and len(flux) < _WRAP_PULSES
    if isinstance(flux, Recording) and wraps:
        byte_ns = CELLS_PER_BYTE * window_ns
        stop_ns += _ID_ACROSS_BYTES * byte_ns
        flux = flux.wrapped(2 * max(layout.sizes) * byte_ns)
    separator = Separator(play, flux, layout.code, window_ns)
    controller = Controller(separator, layout, retrying=options.retries > 0)
    walk(controller, stop_ns, all_turns=options.all_turns, progress=progress)
    if not wraps:
        _read_across_the_last_index(controller)
    retry(controller, retry_settings(layout.code, options.retries), stop_ns)
    return controller, stop_ns


def _read_across_the_last_index(controller: Controller) -> None:
    """The rest of a sector that the capture's end has cut lies after the first index."""
    flux = controller.separator.flux
    if len(flux.index_ns) < 2 or not controller.sightings:
        return
    last = controller.sightings[-1]
    first_ns, last_ns = flux.index_ns[[0, -1]]
    if controller.is_good(last.id) or last.data_end_ns or last.end_ns > last_ns:
        return
    start = flux.between(first_ns, first_ns + 2 * last.size * controller.byte_ns)
    joined_ns = np.concatenate([flux.between(0, last_ns).times_ns, last_ns + start.times_ns])
    controller.separator.flux = Flux(joined_ns)
    controller.read_data(last, first_setting(controller.layout.code))
    controller.separator.flux = flux


def _report(
    controllers: list[Controller], flux: Flux, place: tuple[int, int], options: Options
) -> TrackResult:
    placed: list[tuple[float, DecodedSector]] = []
    traces: list[Trace] = []
    for controller in controllers:
        for sector_id, place_ns in _places_in_turn(controller, flux).items():
            evidence = controller.evidence[sector_id]
            placed.append((place_ns, _sector(controller, sector_id, place)))
            if options.profile and (copy := evidence.best):
                traces.append(trace_of(copy.field, sector_id.r, copy.good, place_ns))
    return TrackResult(
        track=place[0],
        side=place[1],
        sectors=tuple(sector for _, sector in sorted(placed, key=lambda pair: pair[0])),
        profile=make_profile(flux, traces) if options.profile else None,
    )


def _places_in_turn(controller: Controller, flux: Flux) -> dict[SectorId, float]:
    """From the first index if there is one. The IDs give the length of a turn."""
    first_ns: dict[SectorId, float] = {}
    turn_ns = np.inf
    for sighting in controller.sightings:
        since_ns = sighting.start_ns - first_ns.setdefault(sighting.id, sighting.start_ns)
        if since_ns > shortest_turn_ns(controller.byte_ns):
            turn_ns = min(turn_ns, since_ns)
    if turn_ns == np.inf:
        return first_ns
    origin_ns = float(flux.index_ns[0]) if len(flux.index_ns) else 0.0
    return {sector_id: (ns - origin_ns) % turn_ns for sector_id, ns in first_ns.items()}


def _sector(controller: Controller, sector_id: SectorId, place: tuple[int, int]) -> DecodedSector:
    layout, evidence = controller.layout, controller.evidence[sector_id]
    sector = DecodedSector(
        *place,
        *sector_id[:3],
        size=controller.size_of(sector_id),
        status=NO_DATA,
        data=None,
        code=layout.code.value,
        rate_kbps=round(other_unit(controller.separator.window_ns), 1),
        layout=layout.name,
    )
    if not (copy := evidence.best):
        return sector
    return replace(
        sector,
        status=GOOD if copy.good else BAD_CRC,
        data=copy.data,
        deleted=copy.mark in layout.deleted_marks,
        setting=copy.field.setting.name,
        mark=copy.mark,
        other_copies=tuple(other.data for other in evidence.copies[1:]),
    )
