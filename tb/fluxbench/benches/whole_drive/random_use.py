"""Seeded random scenarios: any parts, a spindle off its speed, and commands in any order."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fluxbench.benches.whole_drive import requests as ask
from fluxbench.benches.whole_drive import sequences as do
from fluxbench.benches.whole_drive.environment import TOP, build_drive, run_scenario, short_tracks
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxbench.whole_drive.design import DriveDesign
from fluxmodels.amplifiers import AMPLIFIERS, CORNERS
from fluxmodels.images import Geometry
from fluxmodels.mechanism import MechanismSettings

_COMMANDS = 8
_SHARES = {
    "write": 0.35,
    "read": 0.15,
    "read ID": 0.1,
    "amplifier": 0.15,
    "brake": 0.1,
    "eject": 0.075,
    "power loss": 0.075,
}


@case(
    TOP,
    variants={
        "double_density": {"formats": ("ibm.360", "ibm.720")},
        "high_density": {"formats": ("ibm.1200", "ibm.1440")},
        "eight_inch": {"formats": ("ibm.3740",), "cost_s": 30},
    },
    cost_s=22,
    timeout_ms=15_000,
    regression=True,
)
async def random_use(dut: Any, run: Run, formats: tuple[str, ...]) -> None:
    rng = run.rng
    geometry = short_tracks(str(rng.choice(formats)), 2)
    mechanism = MechanismSettings(
        # A multiple of four, where the phases of a reset hold the head still.
        start_track=4 * int(rng.integers(20)),
        start_degrees=rng.uniform(0, 360),
        speed_error_percent=rng.uniform(-0.5, 1.5),
        wobble_percent=rng.uniform(0, 1),
    )
    part, corner = str(rng.choice(list(AMPLIFIERS))), str(rng.choice(CORNERS))
    design = DriveDesign(geometry, part, corner=corner, mechanism=mechanism)
    await run_scenario(build_drive(dut, run, design), run, _script(rng, geometry))


def _script(rng: np.random.Generator, geometry: Geometry) -> Iterator[do.Step]:
    """Format two tracks, work on them, and read all of both."""
    cylinders = rng.choice(geometry.cylinders, 2, replace=False).tolist()
    tracks = [(cylinder, int(rng.integers(geometry.sides))) for cylinder in cylinders]
    yield do.Start()
    for track in tracks:
        yield from (do.Seek(*track), do.FormatTrack(_precompensate(rng, geometry, track[0])))
    for command in rng.choice(list(_SHARES), _COMMANDS, p=list(_SHARES.values())):
        track = tracks[rng.integers(len(tracks))]
        r = int(rng.choice(geometry.sector_numbers))
        match command:
            case "write":
                precompensate = _precompensate(rng, geometry, track[0])
                yield do.Seek(*track)
                yield do.WriteSector(r, deleted=rng.random() < 0.25, precompensate=precompensate)
            case "read":
                yield from (do.Seek(*track), do.ReadSector(r))
            case "read ID":
                yield from (do.Seek(*track), do.ReadId())
            case "amplifier":
                yield ask.FitAmplifier(str(rng.choice(list(AMPLIFIERS))))
            case "brake":
                yield ask.Brake(rng.uniform(0.98, 1))
            case "eject":
                yield from (do.Eject(), do.Load(protected=rng.random() < 0.5))
            case "power loss":
                yield do.PowerLoss()
    for track in tracks:
        yield from (do.Seek(*track), do.ReadTrack())


def _precompensate(rng: np.random.Generator, geometry: Geometry, cylinder: int) -> bool:
    """Always on the inner half, as a controller does, and by chance on the outer."""
    return 2 * cylinder >= geometry.cylinders or rng.random() < 0.5
