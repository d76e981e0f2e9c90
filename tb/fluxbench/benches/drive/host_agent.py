"""The host agent: the control lines of the cable, the supply, and the disks that go in and out."""

from typing import Any

import cocotb
from pyuvm import uvm_analysis_port, uvm_component, uvm_subscriber

from fluxbench.benches.drive import damage
from fluxbench.benches.drive import requests as ask
from fluxbench.benches.drive.agent import Agent, Driver
from fluxbench.benches.drive.observations import DriveStatus
from fluxbench.components.simtime import MS, after_ns
from fluxbench.rig.assembly import Rig
from fluxmodels.mechanism import Faults
from fluxmodels.medium import Disk

# Long enough for the TC8600F's slowest answer to a sensor, which is READY's.
_ANSWER_NS = 2 * MS


class HostAgent(Agent):
    def build_phase(self) -> None:
        super().build_phase()
        self.driver = _HostDriver("driver", self, self.rig)
        self.monitor = _StatusMonitor("monitor", self, self.rig)

    def connect_phase(self) -> None:
        super().connect_phase()
        self.driver.ended.connect(self.monitor.analysis_export)
        self.monitor.seen.connect(self.observed)


class _HostDriver(Driver):
    def build_phase(self) -> None:
        self._disks: dict[str, Disk] = {}

    async def carry_out(self, request: ask.Request) -> None:
        rig = self.rig
        match request:
            case ask.Supply(volts):
                rig.set_supply(volts)
            case ask.CutNextWrite(after_bytes):
                cocotb.start_soon(self._cut_power(rig.dut.cable_wgate_n, after_bytes))
            case ask.Strap(drive_type):
                rig.strap(drive_type)
            case ask.FitAmplifier(part):
                rig.change_amplifier(part)
            case ask.Insert(label, protected):
                blank = Disk(rig.design.medium, seed=rig.seed + len(self._disks))
                rig.insert(self._disks.setdefault(label, blank), write_protected=protected)
            case ask.Remove():
                rig.eject()
            case ask.SpinUp():
                await rig.spin_up()
            case ask.Brake(share):
                await self._brake(share)
            case ask.Select(on):
                rig.host.select(on)
            case ask.StepToZero():
                await rig.host.recalibrate(rig.cable, step_ms=rig.step_ms)
            case ask.Move(cylinders, side):
                rig.host.side(side)
                await rig.host.seek(cylinders, step_ms=rig.step_ms)
            case ask.Scratch(r):
                damage.scratch(rig, r)
            case ask.SpoilMark(r):
                damage.spoil_mark(rig, r)
        await after_ns(_ANSWER_NS)

    async def _brake(self, share: float) -> None:
        self.rig.mechanism.set_faults(Faults(spindle_speed=share))
        # The ramp is slowest downward, and no scenario changes the speed by a tenth.
        await after_ns(self.rig.design.mechanism.spin_down_ms / 10 * MS)

    async def _cut_power(self, gate_n: Any, after_bytes: int) -> None:
        await gate_n.falling_edge
        await after_ns(after_bytes * self.rig.controller.format.byte_ns)
        self.rig.set_supply(0)


class _StatusMonitor(uvm_subscriber):
    """The lines are levels, so it reports them when the host looks."""

    def __init__(self, name: str, parent: uvm_component, rig: Rig) -> None:
        super().__init__(name, parent)
        self.seen = uvm_analysis_port("seen", self)
        self._rig = rig

    def write(self, request: ask.Request) -> None:
        if not isinstance(request, ask.Sense):
            return
        rig, amplifier = self._rig, self._rig.analog.amplifier
        ready, track0, protected = map(rig.cable.asserted, ("ready", "track0", "wp"))
        powered = bool(rig.dut.reset_n.value)
        cylinder = rig.mechanism.track / rig.design.tracks_per_cylinder if powered else None
        pin = amplifier.ROLES["inner"]
        inner = bool(amplifier.pins[pin.lstrip("~")]) != pin.startswith("~")
        self.seen.write(DriveStatus(ready, track0, protected, cylinder, inner))
