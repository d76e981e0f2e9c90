"""Inside the simulator: switch the drive on, seek, format one track with its data, read it back."""

from pathlib import Path
from typing import Any

import cocotb

from fluxbench.whole_drive.assembly import SUPPLY_V, WholeDrive
from fluxbench.write.track_job import TrackJob, save_capture
from fluxmodels.medium import Disk


@cocotb.test(timeout_time=10, timeout_unit="sec")
async def record_track(dut: Any) -> None:
    job = TrackJob.load(Path())
    drive = WholeDrive(dut, job.design, seed=2 * job.cylinder + job.side)
    await drive.controller.start()
    drive.insert(Disk(job.design.medium))
    drive.set_supply(SUPPLY_V)
    await drive.spin_up()
    await drive.host.recalibrate(drive.cable, step_ms=drive.step_ms)
    await drive.host.seek(job.cylinder, step_ms=drive.step_ms)
    drive.host.side(job.side)
    drive.controller.precompensate = 2 * job.cylinder >= job.design.geometry.cylinders
    await drive.controller.write_track(job.parts)
    save_capture(Path(), await drive.capture_revolution())
