"""Inside the simulator: switch the drive on, seek, format one track with its data, read it back."""

from pathlib import Path
from typing import Any

import cocotb

from fluxbench.rig.assembly import SUPPLY_V, Rig
from fluxbench.write.order import Order, save_capture
from fluxmodels.medium import Disk


@cocotb.test(timeout_time=10, timeout_unit="sec")
async def record_track(dut: Any) -> None:
    order = Order.load(Path())
    rig = Rig(dut, order.design, seed=2 * order.cylinder + order.side)
    await rig.controller.start()
    rig.insert(Disk(order.design.medium))
    rig.set_supply(SUPPLY_V)
    await rig.spin_up()
    await rig.host.recalibrate(rig.cable, step_ms=rig.step_ms)
    await rig.host.seek(order.cylinder, step_ms=rig.step_ms)
    rig.host.side(order.side)
    rig.controller.precompensate = 2 * order.cylinder >= order.design.geometry.cylinders
    await rig.controller.format_track(order.sectors, whole_turn=True)
    save_capture(Path(), await rig.capture_turn())
