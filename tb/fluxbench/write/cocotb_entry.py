"""Inside the simulator: switch the drive on, seek, format one track with its data, read it back."""

from pathlib import Path
from typing import Any

import cocotb

from fluxbench.whole_drive.assembly import SUPPLY_V, WholeDrive
from fluxbench.write.track_job import Order, save_capture
from fluxmodels.medium import Disk


@cocotb.test(timeout_time=10, timeout_unit="sec")
async def record_track(dut: Any) -> None:
    order = Order.load(Path())
    drive = WholeDrive(dut, order.design, seed=2 * order.cylinder + order.side)
    await drive.controller.start()
    drive.insert(Disk(order.design.medium))
    drive.set_supply(SUPPLY_V)
    await drive.spin_up()
    await drive.host.recalibrate(drive.cable, step_ms=drive.step_ms)
    await drive.host.seek(order.cylinder, step_ms=drive.step_ms)
    drive.host.side(order.side)
    drive.controller.precompensate = 2 * order.cylinder >= order.design.geometry.cylinders
    await drive.controller.format_track(order.sectors, whole_turn=True)
    save_capture(Path(), await drive.capture_turn())
