"""Directed scenarios on a healthy drive: what is written comes back."""

from collections.abc import Sequence
from typing import Any

from fluxbench.benches.whole_drive import requests as ask
from fluxbench.benches.whole_drive import sequences as do
from fluxbench.benches.whole_drive.environment import TOP, build_drive, run_scenario, short_tracks
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxbench.whole_drive.assembly import SUPPLY_V
from fluxbench.whole_drive.design import DriveDesign
from fluxmodels.amplifiers import AMPLIFIERS
from fluxmodels.images import Geometry
from fluxmodels.mechanism import MechanismSettings


@case(TOP, cost_s=15, timeout_ms=4000, regression=True)
async def outer_and_inner(dut: Any, run: Run) -> None:
    """Left beyond track 0, the head is home before the host has sent a step."""
    beyond_zero = MechanismSettings(start_track=-2)
    design = DriveDesign(short_tracks("ibm.1440", 2), "ha16642", mechanism=beyond_zero)
    script: list[do.Step] = [ask.Supply(SUPPLY_V), do.Load(), ask.Sense()]
    script += [do.FormatTrack(), do.WriteSector(1)]
    script += [do.Seek(79, 1), do.FormatTrack(precompensate=True)]
    script += [do.WriteSector(2, precompensate=True), do.ReadId(), do.ReadTrack()]
    script += [do.Recalibrate(), do.Seek(0, 0), do.ReadTrack()]
    await run_scenario(build_drive(dut, run, design), run, script)


@case(TOP, cost_s=20, timeout_ms=3000, regression=True)
async def rewrite_at_another_speed(dut: Any, run: Run) -> None:
    """Formatted 2.5 % slow and rewritten 2.5 % fast, a full sector grows 27 bytes into its gap."""
    geometry = short_tracks("ibm.360", 3, sector_bytes=512, gap3_bytes=80)
    design = DriveDesign(geometry, "bh6626fs", mechanism=MechanismSettings(speed_error_percent=2.5))
    script: list[do.Step] = [do.Start(), ask.Brake(0.975 / 1.025), do.Seek(20), do.FormatTrack()]
    script += [ask.Brake(1), do.WriteSector(2), do.ReadTrack()]
    await run_scenario(build_drive(dut, run, design), run, script)


@case(
    TOP,
    variants={
        "fm125": {"geometry": short_tracks("ibm.360", 3, code="fm", rate_kbps=125), "cost_s": 25},
        "fm250": {"geometry": short_tracks("ibm.3740", 3), "cost_s": 25},
        "mfm250": {"geometry": short_tracks("ibm.720", 3)},
        "mfm500": {"geometry": short_tracks("ibm.1200", 3)},
    },
    cost_s=18,
    timeout_ms=5000,
    regression=True,
)
async def interchange(dut: Any, run: Run, geometry: Geometry) -> None:
    """On the innermost track each amplifier writes a sector, and reads those of the other two."""
    first, *others = parts = list(AMPLIFIERS)
    script: list[do.Step] = [do.Start(), do.Seek(geometry.cylinders - 1, geometry.sides - 1)]
    script += [do.FormatTrack(precompensate=True)]
    for r, part in enumerate(others, 2):
        script += [ask.FitAmplifier(part), do.WriteSector(r, deleted=r == 2, precompensate=True)]
    for own, part in enumerate(parts, 1):
        script += [ask.FitAmplifier(part)]
        script += [do.ReadSector(r) for r in geometry.sector_numbers if r != own]
    await run_scenario(build_drive(dut, run, DriveDesign(geometry, first)), run, script)


@case(
    TOP,
    variants={
        "720": {"name": "ibm.720", "types": (0, 1, 2, 4, 5, 6, 7), "cost_s": 28},
        "1440": {"name": "ibm.1440", "types": (9, 10, 11, 13), "cost_s": 17},
        "360": {"name": "ibm.360", "types": (14,), "cost_s": 8},
    },
    timeout_ms=12_000,
    regression=True,
)
async def drive_types(dut: Any, run: Run, name: str, types: Sequence[int]) -> None:
    """The types that no other scenario straps. Each rewrites a sector and spares the next."""
    design = DriveDesign(short_tracks(name, 2), "ssi34p570", fwsel=types[0])
    script: list[do.Step] = [do.Start(), do.Seek(1), do.FormatTrack()]
    for drive_type in types:
        if drive_type != design.drive_type:
            script += [do.PowerLoss(drive_type)]
        script += [do.WriteSector(1), do.ReadSector(1)]
    script += [do.ReadSector(2)]
    await run_scenario(build_drive(dut, run, design), run, script)


@case(TOP, cost_s=14, timeout_ms=5000, regression=True)
async def change_of_disk(dut: Any, run: Run) -> None:
    """The data leaves with the disk, and comes back with it."""
    design = DriveDesign(short_tracks("ibm.1200", 1), "ha16642")
    script: list[do.Step] = [do.Start(), do.Seek(40), do.FormatTrack(), do.Eject()]
    script += [do.Load("second"), do.ReadSector(1), do.FormatTrack(), do.ReadSector(1), do.Eject()]
    script += [do.Load("first"), do.ReadSector(1)]
    await run_scenario(build_drive(dut, run, design), run, script)
