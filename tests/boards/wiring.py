"""What the boards' testbenches share."""

import cocotb
import numpy as np
from cocotb.clock import Clock

from fluxbench.components.simtime import now_ns


def start_clock(pin, mhz):
    clock = Clock(pin, 2 * round(500_000 / mhz), "ps", impl="gpi")
    clock.start()
    return clock


def start_oscillator(dut):
    start_clock(dut.osc, float(cocotb.plusargs["osc_mhz"]))


class PinLog:
    """Every change of some pins from now on, as (time, name, level)."""

    def __init__(self, dut, *names):
        self.changes = []
        self._watchers = [cocotb.start_soon(self._watch(dut[name], name)) for name in names]

    async def _watch(self, pin, name):
        while True:
            await pin.value_change
            self.changes.append((now_ns(), name, str(pin.value)))

    def times(self, name, level):
        return np.array([time for time, *change in self.changes if change == [name, level]])

    def stop(self):
        for watcher in self._watchers:
            watcher.cancel()
        return self
