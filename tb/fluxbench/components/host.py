"""The host's end of the 34-pin floppy cable."""

from typing import Any, NamedTuple

from cocotb_bus.drivers import BusDriver

from fluxbench.components.host_monitor import LineMonitor
from fluxbench.components.simtime import MS, US, after_ns, now_ns, until_ns
from fluxmodels.errors import InputError, require_positive, require_range

_REQUIRED = ("ds_n", "mtron_n", "dir_n", "step_n", "wgate_n", "sisel_n")
_OPTIONAL = ("hload_n", "inuse_n", "dkchr_n")


class Step(NamedTuple):
    """One pulse. DIR is set `setup_ns` before it, and the driver returns `hold_ns` after it."""

    inward: bool
    width_ns: float = US
    setup_ns: float = US
    hold_ns: float = US


class HostDriver(BusDriver):
    """Drives the active-low lines `<prefix>_<name>`, all released at first. `send` takes a Step.

    The cable's data lines belong to the disk controller, not to this driver.
    """

    _signals = _REQUIRED
    _optional_signals = _OPTIONAL

    def __init__(self, entity: Any, prefix: str | None = None) -> None:
        super().__init__(entity, prefix, None, case_insensitive=False)
        for name in (*_REQUIRED, *_OPTIONAL):
            if hasattr(self.bus, name):
                self._assert(name, False)

    def select(self, on: bool = True) -> None:
        self._assert("ds_n", on)

    def motor(self, on: bool = True) -> None:
        self._assert("mtron_n", on)

    def write_gate(self, on: bool = True) -> None:
        self._assert("wgate_n", on)

    def head_load(self, on: bool = True) -> None:
        self._assert("hload_n", on)

    def in_use(self, on: bool = True) -> None:
        self._assert("inuse_n", on)

    def side(self, side: int) -> None:
        require_range("side", side, 0, 1)
        self._assert("sisel_n", side == 1)

    async def clear_disk_changed(self, width_ns: float = US) -> None:
        self._assert("dkchr_n", True)
        await after_ns(width_ns)
        self._assert("dkchr_n", False)

    async def step(self, inward: bool) -> float:
        """Send one pulse, and give the time of its trailing edge."""
        pulse = Step(inward)
        await self.send(pulse)
        return now_ns() - pulse.hold_ns

    async def seek(self, tracks: int, *, step_ms: float = 3, settle_ms: float = 15) -> None:
        """Step inward by `tracks`, or outward if it is negative, then let the head settle."""
        require_positive("step_ms", step_ms)
        require_range("settle_ms", settle_ms, 0, 1000)
        start_ns = now_ns()
        for done in range(1, abs(tracks) + 1):
            await self.step(tracks > 0)
            await until_ns(start_ns + done * step_ms * MS)
        if tracks:
            await until_ns(now_ns() + settle_ms * MS)

    async def recalibrate(
        self, monitor: LineMonitor, *, step_ms: float = 3, settle_ms: float = 15, limit: int = 255
    ) -> int:
        """Step outward until TRACK0, and give the number of steps."""
        steps = 0
        while not monitor.asserted("track0"):
            if steps == limit:
                raise TimeoutError(f"no TRACK0 after {limit} steps")
            await self.seek(-1, step_ms=step_ms, settle_ms=0)
            steps += 1
        if steps:
            await until_ns(now_ns() + settle_ms * MS)
        return steps

    async def _driver_send(self, transaction: Step, sync: bool = True) -> None:
        self._assert("dir_n", transaction.inward)
        await after_ns(transaction.setup_ns)
        self._assert("step_n", True)
        await after_ns(transaction.width_ns)
        self._assert("step_n", False)
        await after_ns(transaction.hold_ns)

    def _assert(self, name: str, on: bool) -> None:
        if not hasattr(self.bus, name):
            raise InputError(f"{self.entity._path} has no {name} line")
        getattr(self.bus, name).value = not on
