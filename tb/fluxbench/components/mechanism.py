"""Attaches a mechanism to the motor and sensor pins of a drive controller."""

from collections.abc import Callable
from typing import Any

import cocotb
from cocotb.triggers import Event, First
from cocotb_bus.bus import Bus

from fluxbench.components.simtime import after_ns, now_ns
from fluxmodels.mechanism import Faults, Mechanism

_PINS = ("phase1", "phase2", "mtren", "hden", "tzsns_n", "ixsns", "disns_n", "wpsns_n")


class AttachedMechanism:
    """Follows PHASE1, PHASE2, MTREN and HDEN and drives the four sensors. It sleeps between edges.

    Pins are `<prefix>_<name>`, named as on the TC8600F. An undriven pin commands nothing.
    """

    def __init__(self, entity: Any, model: Mechanism, prefix: str | None = None) -> None:
        self.model = model
        self._bus = bus = Bus(entity, prefix, _PINS, case_insensitive=False)
        self._commanded = Event()
        self._tasks = [
            cocotb.start_soon(self._follow(model.set_phases, bus.phase1, bus.phase2)),
            cocotb.start_soon(self._follow(model.set_motor, bus.mtren)),
            cocotb.start_soon(self._follow(model.set_head_load, bus.hden)),
            cocotb.start_soon(self._drive_sensors()),
        ]

    @property
    def track(self) -> int:
        return self.model.stepper.track(now_ns())

    def insert(self, *, write_protected: bool = False) -> None:
        self.model.insert(now_ns(), write_protected=write_protected)
        self._commanded.set()

    def eject(self) -> None:
        self.model.eject(now_ns())
        self._commanded.set()

    def set_rpm(self, rpm: float) -> None:
        self.model.set_rpm(now_ns(), rpm)
        self._commanded.set()

    def set_faults(self, faults: Faults) -> None:
        self.model.set_faults(now_ns(), faults)
        self._commanded.set()

    def detach(self) -> None:
        """Let go of the pins, which keep their levels."""
        for task in self._tasks:
            task.cancel()

    async def _follow(self, command: Callable[..., None], *pins: Any) -> None:
        while True:
            if all(pin.value.is_resolvable for pin in pins):
                command(now_ns(), *(bool(pin.value) for pin in pins))
                self._commanded.set()
            await First(*(pin.value_change for pin in pins))

    async def _drive_sensors(self) -> None:
        while True:
            self._commanded.clear()
            sensors = self.model.sensors(now_ns())
            self._bus.tzsns_n.value = not sensors.track_zero
            self._bus.ixsns.value = sensors.index
            self._bus.disns_n.value = not sensors.disk_in
            self._bus.wpsns_n.value = not sensors.write_protected
            change_ns = self.model.next_change_ns(now_ns())
            alarms = [] if change_ns is None else [after_ns(change_ns - now_ns())]
            await First(self._commanded.wait(), *alarms)
