"""Decodes a whole capture, each track in a process of its own."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fluxbench.decode.corrections import on_two_sides, padding_of
from fluxbench.decode.disk_result import DiskResult
from fluxbench.decode.options import Options
from fluxbench.decode.reader_model import ReaderModel, compiled
from fluxbench.decode.results import TrackResult
from fluxbench.decode.track import Progress, decode_track
from fluxbench.simulators.pool import in_processes
from fluxbench.simulators.tools import core_count
from fluxmodels.errors import InputError
from fluxmodels.files import Capture, Track
from fluxmodels.flux import Flux
from fluxmodels.images import geometry_named
from fluxmodels.images.facts import DiskFacts
from fluxmodels.images.sector import GOOD


def _ignore(_: object) -> None:
    """For a caller with no use for progress or notices."""


def decode_flux(
    flux: Flux, *, track: int = 0, side: int = 0, options: Options | None = None
) -> TrackResult:
    """One track, in this process. A sector may lie across the ends of the flux."""
    options = options or Options()
    with compiled(options.simulator) as simulator, simulator.start() as play:
        return decode_track(play, flux, (track, side), options, _ignore)


def decode_capture(
    capture: Capture,
    *,
    options: Options | None = None,
    jobs: int | None = None,
    progress: Callable[[float], None] = _ignore,
    notify: Callable[[str], None] = _ignore,
) -> DiskResult:
    """Every track, on `jobs` cores or on all. A track that does not load is reported, not raised.

    `progress` is told how many tracks are done, and `notify` of a fall back to Icarus.
    """
    options = options or Options()
    given = _given(options)
    jobs = min(jobs or core_count(), len(capture.tracks))
    results: list[TrackResult] = []
    with compiled(options.simulator) as simulator:
        if simulator.fallback_reason:
            notify(f"using Icarus, which is far slower, because {simulator.fallback_reason}")
        work = partial(_load_and_decode, simulator, options)
        if jobs > 1:
            running = in_processes(work, capture.tracks, jobs)
        else:
            running = (
                work(t, lambda share: progress(len(results) + share)) for t in capture.tracks
            )
        for result in running:
            results.append(result)
            progress(len(results))
    notes = []
    if moved := on_two_sides(capture, results):
        results, span = moved, f"tracks {moved[0].name} to {moved[-1].name}"
        notes.append(f"The file says that it has one side, but its IDs show two: {span}")
    return DiskResult(
        tracks=tuple(results),
        simulator=simulator.name,
        given=given,
        padding=padding_of(capture, results),
        file_notes=tuple(notes),
    )


def _given(options: Options) -> DiskFacts:
    geometry = geometry_named(options.format) if options.format else None
    if geometry:
        cylinders, sides = options.cylinders or geometry.cylinders, options.sides or geometry.sides
        geometry = replace(geometry, cylinders=cylinders, sides=sides)
    return DiskFacts(
        geometry=geometry, cylinders=options.cylinders, sides=options.sides, step=options.step
    )


def _load_and_decode(
    simulator: ReaderModel, options: Options, track: Track, progress: Progress = _ignore
) -> TrackResult:
    """Only decoding can tell a logic analyser's pulses from a level that toggles."""
    try:
        flux = track.load()
    except InputError as error:
        result = TrackResult(track=track.cylinder, side=track.side, error=str(error))
    else:
        with simulator.start() as play:
            result = decode_track(play, flux, (track.cylinder, track.side), options, progress)
        result = replace(result, note=flux.note)
    if track.alternative and not 0 < _good_count(result) == len(result.sectors):
        other = _load_and_decode(simulator, options, replace(track.alternative, alternative=None))
        return max(result, other, key=lambda each: (_good_count(each), len(each.sectors)))
    return result


def _good_count(result: TrackResult) -> int:
    return sum(sector.status == GOOD for sector in result.sectors)
