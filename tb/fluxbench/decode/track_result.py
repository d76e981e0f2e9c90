"""Turns what the controllers of a track have read into its result."""

from dataclasses import replace

from fluxbench.decode.controller import SectorKey, TrackController
from fluxbench.decode.options import rate_kbps_at
from fluxbench.decode.profile import ErrorTrace, make_profile, trace_of
from fluxbench.decode.results import DecodedSector, TrackResult
from fluxbench.decode.revolution import measure_revolution_ns
from fluxmodels.flux import Flux
from fluxmodels.images.sector import BAD_CRC, GOOD, NO_DATA


def track_result(
    controllers: list[TrackController], flux: Flux, place: tuple[int, int], *, profile: bool
) -> TrackResult:
    placed: list[tuple[float, DecodedSector]] = []
    traces: list[ErrorTrace] = []
    revolution_ns = next(filter(None, map(measure_revolution_ns, controllers)), None)
    origin_ns = float(flux.index_ns[0]) if len(flux.index_ns) else 0.0
    for controller in controllers:
        first_ns = {sighting.key: sighting.start_ns for sighting in controller.sightings[::-1]}
        for key, time_ns in first_ns.items():
            place_ns = (time_ns - origin_ns) % revolution_ns if revolution_ns else time_ns
            placed.append((place_ns, _sector(controller, key, place)))
            if profile and (copy := controller.reads[key].best):
                traces.append(trace_of(copy.field, key.id.r, copy.good, place_ns))
    return TrackResult(
        track=place[0],
        side=place[1],
        sectors=tuple(sector for _, sector in sorted(placed, key=lambda pair: pair[0])),
        profile=make_profile(flux, traces[::-1]) if profile else None,
    )


def _sector(controller: TrackController, key: SectorKey, place: tuple[int, int]) -> DecodedSector:
    layout, reads = controller.layout, controller.reads[key]
    stated_size = controller.stated_size(key.id)
    sector = DecodedSector(
        *place,
        *key.id[:3],
        size=reads.size,
        status=NO_DATA,
        data=None,
        code=layout.code.value,
        rate_kbps=round(rate_kbps_at(controller.separator.window_ns), 1),
        layout=layout.name,
        stated_size=None if stated_size == reads.size else stated_size,
    )
    if not (copy := reads.best):
        return sector
    # The good copies of this ID, from other revolutions or from its duplicates.
    copies = [
        c for other, its in controller.reads.items() if other.id == key.id for c in its.copies
    ]
    others = dict.fromkeys((c.data, c.mark) for c in copies if copy.good)
    return replace(
        sector,
        status=GOOD if copy.good else BAD_CRC,
        data=copy.data,
        deleted=copy.mark in layout.deleted_marks,
        setting=copy.field.setting.name,
        mark=copy.mark,
        other_copies=tuple(data for data, mark in others if (data, mark) != (copy.data, copy.mark)),
    )
