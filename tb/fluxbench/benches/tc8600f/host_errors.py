"""The host's driver and monitor, when the drive or the caller is at fault."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fluxbench.benches.tc8600f.testbench import OUTWARD, TOP, Tc8600fTestbench
from fluxbench.components.host_monitor import HostMonitor
from fluxbench.components.simtime import MS, now_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.errors import InputError


@contextmanager
def _raises(kind: type[Exception], ending: str) -> Iterator[None]:
    try:
        yield
    except kind as error:
        assert str(error).endswith(ending), str(error)
    else:
        raise AssertionError(f"no error was raised that ends in: {ending}")


@case(TOP, cost_s=1, timeout_ms=50, regression=True)
async def host_errors(dut: Any, run: Run) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        cable = HostMonitor(tb.pins)
        await tb.power_on(12, ds=True)

        with _raises(TimeoutError, "no TRACK0 after 3 steps"):
            await tb.host.recalibrate(cable, limit=3)
        assert tb.directions == [OUTWARD] * 3

        start_ns = now_ns()
        with _raises(TimeoutError, "ready was not asserted within 2 ms"):
            await cable.until("ready", True, 2)
        assert round(now_ns() - start_ns) == 2 * MS

        with _raises(InputError, "has no signal other_index or other_index_n"):
            HostMonitor(tb.pins, "other")
        with _raises(InputError, "side is 2; it must be from 0 to 1"):
            tb.host.side(2)
        with _raises(InputError, "step_ms is 0; it must be a finite number above 0"):
            await tb.host.seek(1, step_ms=0)
