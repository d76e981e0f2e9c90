"""Attaches the models and the host to `whole_drive`."""

from dataclasses import replace
from typing import Any

import cocotb
import numpy as np

from fluxbench.components.flux import FluxMonitor
from fluxbench.components.host import HostDriver
from fluxbench.components.host_monitor import HostMonitor
from fluxbench.components.mechanism import AttachedMechanism
from fluxbench.components.simtime import MS, after_ns
from fluxbench.whole_drive.attached_heads import AttachedHeads
from fluxbench.whole_drive.design import DriveDesign
from fluxbench.whole_drive.heads import HeadCarriage
from fluxbench.whole_drive.sector_controller import SectorController
from fluxbench.whole_drive.track_format import TrackFormat
from fluxmodels.flux import Flux
from fluxmodels.mechanism import Mechanism
from fluxmodels.medium import Disk

SUPPLY_V = 5.0
# As in whole_drive.v.
RESET_V = 3.0
_STEP_MS_PER_TRACK = 3
_READY_WITHIN_MS = 2000


class WholeDrive:
    """Starts empty and with the power off: await `controller.start()` before switching it on.

    `seed` fixes the amplifier's noise.
    """

    def __init__(self, dut: Any, design: DriveDesign, *, seed: int) -> None:
        self.dut = dut
        self.design = design
        self.seed = seed
        dut.fwsel.value = design.drive_type
        self.host = HostDriver(dut, "cable")
        self.cable = HostMonitor(dut, "cable")
        self.controller = SectorController(dut, TrackFormat(design.geometry))
        model = Mechanism(replace(design.mechanism, rpm=design.geometry.rpm))
        self.mechanism = AttachedMechanism(dut, model)
        self.carriage = HeadCarriage(model, tracks_per_cylinder=design.tracks_per_cylinder)
        self.analog = AttachedHeads(
            self.carriage,
            design.build_amplifier(seed),
            inputs={
                "write": dut.write,
                "erase": dut.erase,
                "side": dut.side,
                "inner": dut.swfil,
                "write_data": dut.write_pulse,
                "supply_5v": dut.supply_5v,
            },
            read_data=dut.read_pulse,
        )
        cocotb.start_soon(self._follow_listener())

    @property
    def step_ms(self) -> float:
        return _STEP_MS_PER_TRACK * self.design.tracks_per_cylinder

    def set_supply(self, volts: float) -> None:
        self.dut.supply_5v.value = float(volts)

    def strap(self, drive_type: int) -> None:
        """Do it with the power off. The disk keeps its track pitch, whatever the type steps by."""
        self.design = replace(self.design, fwsel=drive_type)
        self.dut.fwsel.value = drive_type

    def insert(self, disk: Disk, *, write_protected: bool = False) -> None:
        self.mechanism.insert(write_protected=write_protected)
        self.analog.change_disk(disk)

    def eject(self) -> None:
        self.analog.change_disk(None)
        self.mechanism.eject()

    def change_amplifier(self, name: str) -> None:
        self.design = replace(self.design, amplifier=name)
        self.analog.change_amplifier(self.design.build_amplifier(self.seed))

    async def spin_up(self) -> None:
        """Select the drive, start its motor and wait for READY."""
        self.host.select()
        self.host.motor()
        await after_ns(MS)
        await self.cable.until("ready", True, _READY_WITHIN_MS)

    async def capture_revolution(self) -> Flux:
        """READ DATA on the cable from one index to the next, as a flux recorder takes it."""
        await self.controller.await_index()
        # The read chain needs a run-up, and most of a revolution would be wasted.
        await after_ns(0.9 * self.controller.format.revolution_ns)
        self.dut.capturing.value = 1
        recorder = FluxMonitor(self.dut, pin="read_data")
        start_ns = await self.controller.await_index()
        stop_ns = await self.controller.await_index()
        self.dut.capturing.value = 0
        recorder.kill()
        flux = recorder.take().between(start_ns, stop_ns)
        return Flux(flux.times_ns, np.array([0, flux.duration_ns]))

    async def _follow_listener(self) -> None:
        while True:
            await self.dut.listening.value_change
            self.analog.listen(bool(self.dut.listening.value))
