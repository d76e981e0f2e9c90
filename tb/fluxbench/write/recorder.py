"""Records tracks side by side, each in a simulator of its own.

So memory does not grow with the disk, and a track's flux depends on neither the other tracks nor
the number of cores.
"""

from collections.abc import Generator, Sequence
from pathlib import Path

from fluxbench.simulators.cocotb_launch import cocotb_environment, cocotb_failures, vvp_command
from fluxbench.simulators.icarus import compile_verilog
from fluxbench.simulators.pool import in_threads, run_logged
from fluxbench.simulators.rtl import rtl_sources
from fluxbench.whole_drive.design import TOP_MODULE, TOP_SOURCES
from fluxbench.write.track_job import TrackJob, load_capture
from fluxmodels.flux import Flux

_ENTRY_MODULE = "fluxbench.write.cocotb_entry"
# About a hundred times what the densest track takes.
_DEADLINE_S = 1800


class RecordingError(Exception):
    """The simulated drive did not finish a track."""


class Recorder:
    """Keeps its captures in the folder `scratch`."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        simulation = scratch / "drive.vvp"
        compile_verilog([*rtl_sources(), *TOP_SOURCES], TOP_MODULE, simulation)
        self._command = vvp_command(simulation)
        self._environment = cocotb_environment(TOP_MODULE, _ENTRY_MODULE, seed=0)

    def record_all(
        self, track_jobs: Sequence[TrackJob], workers: int
    ) -> Generator[TrackJob, None, None]:
        """Each job as it is done. Leaving the loop early stops the simulators."""
        return in_threads(self._record, track_jobs, workers)

    def capture(self, job: TrackJob) -> Flux:
        return load_capture(self._folder(job))

    def _folder(self, job: TrackJob) -> Path:
        return self._scratch / f"{job.cylinder}.{job.side}"

    def _record(self, job: TrackJob) -> TrackJob:
        folder = self._folder(job)
        folder.mkdir()
        job.save(folder)
        log = folder / "log.txt"
        status = run_logged(self._command, log, _DEADLINE_S, cwd=folder, env=self._environment)
        late = [f"not finished in {_DEADLINE_S} s"] if status is None else []
        if failures := late or cocotb_failures(folder):
            last_line = log.read_text(errors="replace").strip().splitlines()[-1:] if status else []
            causes = ": ".join([failures[0], *last_line])
            raise RecordingError(f"track {folder.name} was not recorded: {causes}")
        log.unlink()
        return job
