"""Decodes a whole capture, each track in a process of its own."""

from collections.abc import Callable
from functools import partial

from fluxbench.decode.options import Options
from fluxbench.decode.reader_model import ReaderModel, compiled
from fluxbench.decode.results import DiskResult, TrackResult
from fluxbench.decode.track import Progress, decode_track
from fluxbench.simulators.pool import in_processes
from fluxbench.simulators.tools import core_count
from fluxmodels.errors import InputError
from fluxmodels.files import Capture, Track
from fluxmodels.flux import Flux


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
    return DiskResult(tracks=tuple(results), simulator=simulator.name)


def _load_and_decode(
    simulator: ReaderModel, options: Options, track: Track, progress: Progress = _ignore
) -> TrackResult:
    try:
        flux = track.load()
    except InputError as error:
        return TrackResult(track=track.cylinder, side=track.side, error=str(error))
    with simulator.start() as play:
        return decode_track(play, flux, (track.cylinder, track.side), options, progress)
