"""A logic analyser: records every change of some pins, for checks to measure afterwards."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from math import inf
from typing import Any

import cocotb
import numpy as np
from cocotb_bus.monitors import BusMonitor

from fluxbench.components.simtime import now_ns
from fluxmodels.flux import Times


class Waveform:
    """The history of one pin. A level is "0", "1", "X" or "Z"; a span excludes its stop."""

    def __init__(self) -> None:
        self.times_ns: list[float] = []
        self.levels: list[str] = []

    def at(self, time_ns: float) -> str:
        """The level once every change at `time_ns` has happened."""
        return self.levels[bisect_right(self.times_ns, time_ns) - 1]

    def levels_seen(self, start_ns: float, stop_ns: float = inf) -> set[str]:
        return {self.at(start_ns), *self.levels[self._span(start_ns, stop_ns)]}

    def changes(self, start_ns: float, stop_ns: float = inf) -> Times:
        return np.array(self.times_ns[self._span(start_ns, stop_ns)])

    def rises(self, start_ns: float, stop_ns: float = inf) -> Times:
        return self._changes_to("1", start_ns, stop_ns)

    def falls(self, start_ns: float, stop_ns: float = inf) -> Times:
        return self._changes_to("0", start_ns, stop_ns)

    def widths(self, level: str, start_ns: float, stop_ns: float = inf) -> Times:
        """How long each whole stay at `level` lasted."""
        levels = np.array(self.levels[self._span(start_ns, stop_ns)], dtype=str)
        return np.diff(self.changes(start_ns, stop_ns))[levels[:-1] == level]

    def _changes_to(self, level: str, start_ns: float, stop_ns: float) -> Times:
        levels = np.array(self.levels[self._span(start_ns, stop_ns)], dtype=str)
        return self.changes(start_ns, stop_ns)[levels == level]

    def _span(self, start_ns: float, stop_ns: float) -> slice:
        return slice(bisect_left(self.times_ns, start_ns), bisect_left(self.times_ns, stop_ns))


class PinMonitor(BusMonitor):
    """`waveforms[pin]` grows for as long as the test runs, so keep fast clocks out of `pins`."""

    def __init__(self, entity: Any, pins: Sequence[str], prefix: str | None = None) -> None:
        self._signals = list(pins)
        self.waveforms = {pin: Waveform() for pin in pins}
        super().__init__(entity, prefix, None, case_insensitive=False)

    async def _monitor_recv(self) -> None:
        for pin, waveform in self.waveforms.items():
            cocotb.start_soon(self._follow(getattr(self.bus, pin), waveform))

    @staticmethod
    async def _follow(signal: Any, waveform: Waveform) -> None:
        while True:
            waveform.times_ns.append(now_ns())
            waveform.levels.append(str(signal.value))
            await signal.value_change
