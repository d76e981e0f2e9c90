"""The drive side of a data separator: read pulses in, write pulses out.

A flux transition is the rising edge of a pulse.
"""

from typing import Any

import numpy as np
from cocotb.simtime import convert
from cocotb.triggers import Timer
from cocotb_bus.drivers import BusDriver
from cocotb_bus.monitors import BusMonitor

from fluxbench.components.simtime import now_ns
from fluxmodels.flux import Flux


class FluxDriver(BusDriver):
    """`await send(flux)` plays a Flux from now on; `append(flux)` does so in the background.

    Each pulse is `high_ns` wide, or less where the next one would leave under `low_ns` between
    them. An infinite `high_ns` thus gives a line that rests high.
    """

    def __init__(
        self,
        entity: Any,
        prefix: str | None = None,
        *,
        pin: str = "mfm_rddat",
        high_ns: float = 40,
        low_ns: float = 15,
    ) -> None:
        self._signals = {"pulse": pin}
        super().__init__(entity, prefix, None, case_insensitive=False)
        self.high_ns = high_ns
        self.low_ns = low_ns
        self.bus.pulse.value = 0

    async def _driver_send(self, transaction: Flux, sync: bool = True) -> None:
        rises_ns = transaction.times_ns
        room_ns = np.diff(rises_ns, append=transaction.duration_ns + 2 * self.low_ns)
        widths_ns = np.minimum(self.high_ns, np.maximum(room_ns - self.low_ns, room_ns / 2))
        edges_ns = np.column_stack([rises_ns, rises_ns + widths_ns]).ravel()
        edges_ns = np.append(edges_ns, edges_ns.max(initial=transaction.duration_ns))
        # Absolute times are rounded, so that no error builds up along a track.
        edges = np.rint(edges_ns * convert(1, "us", to="step") / 1000).astype(np.int64)
        levels = [1, 0] * len(rises_ns) + [0]
        for wait, level in zip(np.diff(edges, prepend=0).tolist(), levels, strict=True):
            if wait:
                await Timer(wait, "step")
            self.bus.pulse.value = level


class FluxMonitor(BusMonitor):
    """Receives the time in ns of each transition: queued for `take`, or given to `callback`."""

    def __init__(
        self,
        entity: Any,
        prefix: str | None = None,
        *,
        pin: str = "mfm_wrdat",
        callback: Any = None,
    ) -> None:
        self._signals = {"pulse": pin}
        super().__init__(entity, prefix, None, callback=callback, case_insensitive=False)

    def take(self) -> Flux:
        """The transitions since the last call, in simulation time."""
        flux = Flux(np.array(self._recvQ, dtype=float), duration_ns=now_ns())
        self._recvQ.clear()
        return flux

    async def _monitor_recv(self) -> None:
        while True:
            await self.bus.pulse.rising_edge
            self._recv(now_ns())
