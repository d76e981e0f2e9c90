"""Joins an amplifier, the heads and a disk to the signals of a simulation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fluxbench.components.amplifier import AmplifierSocket
from fluxbench.whole_drive.heads import HeadCarriage
from fluxmodels.amplifiers import Amplifier, Source
from fluxmodels.flux import Times
from fluxmodels.medium import Disk

# A switching supply, and a noisy ground. Both lie among the recorded frequencies.
_RIPPLE_HZ = 93e3
_COMMON_MODE_HZ = 167e3


@dataclass(frozen=True)
class InterferenceLevels:
    """Sine waves on the supply and on both wires of the head, and the other head's own signal.

    `other_head_gain` is 1 for that signal as the disk gives it.
    """

    supply_vpp: float = 0.0
    common_mode_vpp: float = 0.0
    other_head_gain: float = 0.0


class AttachedHeads:
    """Needs no RTL of ours. It reads only while someone listens, and otherwise sleeps.

    inputs:     signals by the names `write`, `erase`, `side`, `inner` and `write_data`, all active
                high. Any of them may be left out, and given through `set`.
    read_data:  a signal, or anything else with a `value`, that gets the read pulses.
    on_voltage: if set, it is shown the times and volts of the head a block ahead of the simulator.
    """

    def __init__(
        self,
        carriage: HeadCarriage,
        amplifier: Amplifier,
        *,
        inputs: Mapping[str, Any],
        read_data: Any,
    ) -> None:
        self.carriage = carriage
        self.on_voltage: Callable[[Times, Times], None] | None = None
        self._inputs = inputs
        self._read_data = read_data
        self._listening = False
        self._levels = InterferenceLevels()
        self._socket = self._seat(amplifier)

    @property
    def amplifier(self) -> Amplifier:
        return self._socket.amplifier

    def set(self, **levels: float) -> None:
        """Change controls that have no signal, such as `supply_5v=3.2`."""
        self._socket.set(**levels)

    def listen(self, on: bool) -> None:
        """Read pulses come only while this is on. It starts off."""
        if on != self._listening:
            self._listening = on
            self.refresh()

    def interfere(self, levels: InterferenceLevels) -> None:
        self._levels = levels
        self.refresh()

    def refresh(self) -> None:
        """Drop the millisecond that was read ahead. Call it after a command to the mechanism."""
        self._socket.refresh()

    def change_disk(self, disk: Disk | None) -> None:
        """Put another disk, or none, under the head. A write under way ends on the old one."""
        self._socket.flush()
        self.carriage.disk = disk
        self.refresh()

    def change_amplifier(self, amplifier: Amplifier) -> None:
        self._socket.remove()
        self._socket = self._seat(amplifier)

    def detach(self) -> None:
        self._socket.remove()

    def _seat(self, amplifier: Amplifier) -> AmplifierSocket:
        return AmplifierSocket(
            amplifier,
            inputs=self._inputs,
            read_data=self._read_data,
            source=self._source,
            interference=self._interference,
            on_write=self.carriage.record,
        )

    def _interference(self, side: int) -> dict[str, Source]:
        levels, other_head = self._levels, self.carriage.source(1 - side)
        if levels == InterferenceLevels():
            return {}
        return {
            "supply": _sine(levels.supply_vpp, _RIPPLE_HZ),
            "common_mode": _sine(levels.common_mode_vpp, _COMMON_MODE_HZ),
            "other_head": lambda times_ns: levels.other_head_gain * other_head(times_ns),
        }

    def _source(self, side: int) -> Source | None:
        if not self._listening:
            return None
        head = self.carriage.source(side)

        def probed(times_ns: Times) -> Times:
            volts = head(times_ns)
            if self.on_voltage is not None:
                self.on_voltage(times_ns, volts)
            return volts

        return probed


def _sine(volts_pp: float, hertz: float) -> Source:
    return lambda times_ns: volts_pp / 2 * np.sin(2e-9 * np.pi * hertz * times_ns)
