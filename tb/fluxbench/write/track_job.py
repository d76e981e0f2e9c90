"""What a simulator is told to record, and where it leaves the capture."""

import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fluxbench.whole_drive.design import DriveDesign
from fluxbench.whole_drive.track_format import Parts
from fluxmodels.flux import Flux

_JOB_FILE = "job.pickle"
_CAPTURE_FILE = "capture.npz"


@dataclass(frozen=True)
class TrackJob:
    design: DriveDesign
    cylinder: int
    side: int
    parts: Parts

    def save(self, folder: Path) -> None:
        (folder / _JOB_FILE).write_bytes(pickle.dumps(self))

    @staticmethod
    def load(folder: Path) -> "TrackJob":
        job: TrackJob = pickle.loads((folder / _JOB_FILE).read_bytes())
        return job


def save_capture(folder: Path, flux: Flux) -> None:
    """Whole nanoseconds are finer than either flux format, and halve the scratch space."""
    times_ns = flux.times_ns.astype(np.uint32)
    np.savez(folder / _CAPTURE_FILE, times_ns=times_ns, index_ns=flux.index_ns)


def load_capture(folder: Path) -> Flux:
    with np.load(folder / _CAPTURE_FILE) as arrays:
        return Flux(arrays["times_ns"], arrays["index_ns"])
