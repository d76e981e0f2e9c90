"""A host in Python for the cables of cables.v, and probes on what the drive gives back."""

import random

import cocotb
import numpy as np
from cocotb.triggers import Timer

from fluxbench.components.simtime import MS, US, after_ns, now_ns, until_ns
from fluxbench.drive import FloppyDrive

IMAGE = random.Random(2).randbytes(368_640)
HOST_LINES = ("ds", "motor", "dir", "step", "side", "wgate", "wdata")


class Host:
    """Drives `<prefix>_<name>_n`, all released at first."""

    def __init__(self, dut, prefix="fd", lines=HOST_LINES):
        self.dut, self.prefix = dut, prefix
        for name in lines:
            self.pin(name).value = 1

    def pin(self, name):
        return getattr(self.dut, f"{self.prefix}_{name}_n")

    def sees(self, *names):
        return tuple(name for name in names if not int(self.pin(name).value))

    async def set(self, wait_ns=US, **lines):
        for name, asserted in lines.items():
            self.pin(name).value = int(not asserted)
        if wait_ns:
            await after_ns(wait_ns)

    async def step(self, inward, then_ns=3 * MS):
        await self.set(dir=inward)
        await self.set(step=True)
        await self.set(then_ns, step=False)

    async def write(self, gap_ns, count):
        """A tone. Gives the time at which the gate opened."""
        start_ns = now_ns()
        await self.set(0, wgate=True)
        for number in range(count):
            await until_ns(start_ns + (number + 0.5) * gap_ns)
            await self.set(gap_ns / 4, wdata=True)
            await self.set(0, wdata=False)
        await until_ns(start_ns + count * gap_ns)
        await self.set(wgate=False)
        return start_ns

    async def listen(self, for_ns, name="rdata"):
        """The times of the leading edges, from now."""
        start_ns, times_ns = now_ns(), []

        async def collect():
            while True:
                await self.pin(name).falling_edge
                times_ns.append(now_ns() - start_ns)

        collector = cocotb.start_soon(collect())
        await after_ns(for_ns)
        collector.cancel()
        return np.array(times_ns)


async def spinning(dut, source=IMAGE, **settings):
    """A selected drive with a turning disk in it, its index about to pass, and its host."""
    host = Host(dut)
    drive = FloppyDrive(dut, "fd", **settings)
    drive.insert(source)
    await host.set(ds=True, motor=True)
    return drive, host


def rules_broken(drive):
    """The rules broken since the last call."""
    rules = [violation.rule for violation in drive.violations]
    drive.violations.clear()
    return rules


async def timers_armed(during):
    """How many timers the drive sets while the coroutine `during`, which sets one, runs."""
    count, prime = 0, Timer._prime

    def counting(timer):
        nonlocal count
        count += 1
        prime(timer)

    Timer._prime = counting
    try:
        await during
    finally:
        Timer._prime = prime
    return count - 1
