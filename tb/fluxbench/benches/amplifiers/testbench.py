"""An amplifier in its socket, on a Verilog wrapper that holds nothing but its pins."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fluxbench.components.amplifier import AmplifierSocket
from fluxbench.components.pin_monitor import PinMonitor
from fluxbench.components.simtime import US, after_ns, now_ns
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Amplifier, Source
from fluxmodels.medium import HeadCurrent


class AmplifierTestbench:
    """`sources` are the signals on the two heads; `writes` gathers the current of each write."""

    def __init__(self, dut: Any, run: Run, read_pin: str) -> None:
        self.dut = dut
        self.run = run
        self.read_data = PinMonitor(dut, [read_pin]).waveforms[read_pin]
        self.sources: Sequence[Source | None] = (None, None)
        self.writes: list[HeadCurrent] = []
        self._read_pin = read_pin
        self._socket: AmplifierSocket | None = None

    async def plug(self, part: Amplifier, sources: Sequence[Source | None] = (None, None)) -> None:
        """Put `part` in the socket, with every pin as the part now has it."""
        if self._socket:
            self._socket.remove()
        self.sources = sources
        await self.drive(1, **part.pins)
        self.writes.clear()
        self._socket = AmplifierSocket(
            part,
            inputs={pin: getattr(self.dut, pin) for pin in part.PINS},
            outputs={pin: getattr(self.dut, pin) for pin in part.outputs},
            read_data=getattr(self.dut, self._read_pin),
            source=lambda side: self.sources[side],
            on_write=self.writes.append,
        )
        await after_ns(US)

    async def drive(self, hold_us: float, **levels: float) -> float:
        """Set pins and wait. Returns the time at which they changed."""
        changed_ns = now_ns()
        for pin, level in levels.items():
            getattr(self.dut, pin).value = float(level) if pin.endswith("_v") else int(level)
        await after_ns(round(hold_us * US))
        return changed_ns

    async def pulse_low(self, pin: str, count: int, width_ns: float = 300) -> list[float]:
        """Pulses at uneven gaps. Returns the times of their falling edges."""
        falls_ns = []
        for gap_us in self.run.rng.uniform(2, 4, count):
            falls_ns.append(await self.drive(width_ns / US, **{pin: 0}))
            await self.drive(gap_us, **{pin: 1})
        return falls_ns

    def take_write(self) -> HeadCurrent:
        """The one write that has ended since the last call."""
        assert len(self.writes) == 1, f"{len(self.writes)} writes reached the head, not 1"
        return self.writes.pop()

    async def check_toggling(
        self, row: str, *, gate: str, data: str, side: int, width_ns: float = 300
    ) -> None:
        """A write starts on the first half of the winding, and reverses as `data` falls."""
        # Odd counts would leave a flip-flop that is not reset in the wrong state.
        for count in (5, 4):
            await self.pulse_low(data, 1)
            await self.drive(5, **{gate: 0})
            falls_ns = await self.pulse_low(data, count, width_ns)
            await self.drive(2, **{gate: 1})
            current = self.take_write()
            on = current.write_ma != 0
            reversals_ns = current.reversals_ns
            self.run.check(
                row,
                len(reversals_ns) == count and np.allclose(reversals_ns, falls_ns, 0, 0.01),
                f"{data} fell at {falls_ns} ns; the current reversed at {reversals_ns}",
            )
            self.run.check(row, current.write_ma[on][0] > 0, "a write began on the second half")
            self.run.check(row, set(current.side[on]) == {side}, f"side {side} was not written")
