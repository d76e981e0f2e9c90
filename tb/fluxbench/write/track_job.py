"""What a simulator is told to record, and where it leaves the capture."""

import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fluxbench.whole_drive.design import DriveDesign
from fluxmodels.flux import Flux
from fluxmodels.images import RawImage
from fluxmodels.tracks import SectorSpec

_JOB_FILE = "job.pickle"
_CAPTURE_FILE = "capture.npz"


@dataclass(frozen=True)
class TrackJob:
    design: DriveDesign
    cylinder: int
    side: int
    sectors: tuple[SectorSpec, ...]

    def save(self, folder: Path) -> None:
        (folder / _JOB_FILE).write_bytes(pickle.dumps(self))

    @staticmethod
    def load(folder: Path) -> "TrackJob":
        job: TrackJob = pickle.loads((folder / _JOB_FILE).read_bytes())
        return job


def track_jobs_for(image: RawImage, cylinders: range, amplifier: str) -> list[TrackJob]:
    design = DriveDesign(image.geometry, amplifier)
    return [
        TrackJob(design, cylinder, side, _sectors(image, cylinder, side))
        for cylinder in cylinders
        for side in range(image.geometry.sides)
    ]


def _sectors(image: RawImage, cylinder: int, side: int) -> tuple[SectorSpec, ...]:
    return tuple(SectorSpec(s.c, s.h, s.r, s.data or b"") for s in image.track(cylinder, side))


def save_capture(folder: Path, flux: Flux) -> None:
    """Whole nanoseconds are finer than either flux format, and halve the scratch space."""
    times_ns = flux.times_ns.astype(np.uint32)
    np.savez(folder / _CAPTURE_FILE, times_ns=times_ns, index_ns=flux.index_ns)


def load_capture(folder: Path) -> Flux:
    with np.load(folder / _CAPTURE_FILE) as arrays:
        return Flux(arrays["times_ns"], arrays["index_ns"])
