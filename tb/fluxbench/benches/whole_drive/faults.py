"""Directed scenarios in which something is wrong."""

from dataclasses import replace
from typing import Any

from fluxbench.benches.whole_drive import requests as ask
from fluxbench.benches.whole_drive import sequences as do
from fluxbench.benches.whole_drive.environment import TOP, build_drive, run_scenario, short_tracks
from fluxbench.benches.whole_drive.reference import SWAMPING
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxbench.whole_drive.assembly import SUPPLY_V
from fluxbench.whole_drive.attached_heads import InterferenceLevels
from fluxbench.whole_drive.design import DriveDesign
from fluxmodels.amplifiers import AMPLIFIERS

# The TC8600F still runs and passes WRITE on, so it is the amplifier that must refuse.
_BROWN_OUT_V = 3.3


@case(TOP, cost_s=18, timeout_ms=5000, regression=True)
async def refused_writes(dut: Any, run: Run) -> None:
    """A deselected drive, a brown-out and a protected disk leave every reversal where it was."""
    design = DriveDesign(short_tracks("ibm.360", 1), "bh6626fs")
    script: list[do.Step] = [do.Start(), do.FormatTrack()]
    # This type keeps INDEX on the cable, so the controller does open the gate.
    script += [ask.Select(False), ask.Sense(), do.FormatTrack(), ask.Select(True)]
    for part in AMPLIFIERS:
        script += [ask.FitAmplifier(part), ask.Supply(_BROWN_OUT_V), do.FormatTrack()]
        script += [ask.Supply(SUPPLY_V)]
    script += [do.Eject(), do.Load(protected=True), ask.Sense(), do.WriteSector(1)]
    script += [do.ReadSector(1)]
    await run_scenario(build_drive(dut, run, design), run, script)


@case(TOP, cost_s=12, timeout_ms=4000, regression=True)
async def power_lost_in_a_write(dut: Any, run: Run) -> None:
    """The sector that was half written fails its CRC, and its neighbours are whole."""
    design = DriveDesign(short_tracks("ibm.720", 3), "ssi34p570")
    script: list[do.Step] = [do.Start(), do.Seek(6, 1), do.FormatTrack()]
    script += [ask.CutNextWrite(after_bytes=80), do.WriteSector(2), do.PowerLoss(), do.ReadTrack()]
    await run_scenario(build_drive(dut, run, design), run, script)


@case(TOP, cost_s=9, timeout_ms=2500, regression=True)
async def damaged_mark(dut: Any, run: Run) -> None:
    """A plain read finds no data, and dump mode recovers all of it."""
    design = DriveDesign(short_tracks("ibm.360", 1), "ha16642")
    script: list[do.Step] = [do.Start(), do.FormatTrack(), ask.SpoilMark(1)]
    script += [do.ReadSector(1), do.ReadSector(1, dump=True)]
    await run_scenario(build_drive(dut, run, design), run, script)


@case(TOP, cost_s=9, timeout_ms=2500, regression=True)
async def dropout(dut: Any, run: Run) -> None:
    """The scratched sector fails its CRC, and the next one reads."""
    design = DriveDesign(short_tracks("ibm.720", 2), "bh6626fs")
    script: list[do.Step] = [do.Start(), do.FormatTrack(), ask.Scratch(1), do.ReadTrack()]
    await run_scenario(build_drive(dut, run, design), run, script)


@case(TOP, cost_s=13, timeout_ms=4000, regression=True)
async def wrong_erase_type(dut: Any, run: Run) -> None:
    """Type 8 suits this head and spares the next ID. Type 12 erases 472 us longer, and wipes it."""
    design = DriveDesign(short_tracks("ibm.1440", 2, gap3_bytes=24), "bh6626fs", fwsel=8)
    script: list[do.Step] = [do.Start(), do.FormatTrack(), do.WriteSector(1), do.ReadSector(2)]
    script += [do.PowerLoss(drive_type=12), do.WriteSector(1), do.ReadTrack()]
    await run_scenario(build_drive(dut, run, design), run, script)


@case(TOP, cost_s=15, timeout_ms=4500, regression=True)
async def interference(dut: Any, run: Run) -> None:
    """Each amplifier reads the weakest track through all three kinds of interference at once.

    Then each kind in turn is made far too strong, to show that it does reach the signal.
    """
    design = DriveDesign(short_tracks("ibm.720", 1), "bh6626fs")
    noisy_board = InterferenceLevels(supply_vpp=0.05, common_mode_vpp=0.05, other_head_gain=1)
    script: list[do.Step] = [do.Start()]
    for side in (0, 1):
        script += [do.Seek(79, side), do.FormatTrack(precompensate=True)]
    script += [ask.Interfere(noisy_board)]
    for part in AMPLIFIERS:
        script += [ask.FitAmplifier(part), do.ReadSector(1)]
    for name, level in vars(SWAMPING).items():
        script += [ask.Interfere(replace(noisy_board, **{name: level})), do.ReadSector(1)]
    await run_scenario(build_drive(dut, run, design), run, script)
