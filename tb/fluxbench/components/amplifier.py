"""Connects an amplifier model to the signals of a simulation."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.task import Task
from cocotb.triggers import FallingEdge, RisingEdge, Timer
from cocotb.utils import get_sim_steps

from fluxbench.components.simtime import now_ns
from fluxmodels.amplifiers import Amplifier, Source
from fluxmodels.errors import InputError
from fluxmodels.medium import HeadCurrent

# The chain runs this far ahead of the simulator. A change of the pins discards the rest.
_LOOK_AHEAD_NS = 1e6


class AmplifierSocket:
    """Follows the inputs from now on, and sleeps while there is nothing to read or write.

    inputs:    signals by datasheet pin name, or by the names of `Amplifier.control`. One that
               is X or Z leaves its pin as it was.
    read_data: gets the read pulses, active high.
    outputs:   signals by the names in `Amplifier.outputs`.
    source:    given the side, the voltage of that head, or None if no disk is rotating under it.
    interference: given the side, the sources of noise by port, as `read_chain` takes them.
    on_write:  gets the current of each write, once its erase tail has ended.
    """

    def __init__(
        self,
        amplifier: Amplifier,
        *,
        inputs: Mapping[str, Any],
        read_data: Any,
        outputs: Mapping[str, Any] | None = None,
        source: Callable[[int], Source | None] = lambda side: None,
        interference: Callable[[int], Mapping[str, Source]] = lambda side: {},
        on_write: Callable[[HeadCurrent], None] = lambda current: None,
    ) -> None:
        self.amplifier = amplifier
        self._read_data = read_data
        self._outputs = outputs or {}
        self._source = source
        self._interference = interference
        self._on_write = on_write
        self._steps_per_ns = get_sim_steps(1, "ms") / 1e6
        self._reader: Task[None] | None = None
        self._tail: Task[None] | None = None
        self._watchers: list[Task[None]] = []
        for name in self._outputs.keys() - amplifier.outputs.keys():
            raise InputError(f"{amplifier.NAME} has no output {name}")
        data_pin = amplifier.ROLES["write_data"].lstrip("~")
        for name, signal in inputs.items():
            if name in ("write_data", data_pin):
                edge = FallingEdge(signal) if name == data_pin else RisingEdge(signal)
                self._watchers.append(cocotb.start_soon(self._watch_data(edge)))
            else:
                self._watchers.append(cocotb.start_soon(self._watch(name, signal)))
        self._follow()

    def set(self, **levels: float) -> None:
        """Change pins or controls that have no signal, such as `supply_5v=3.2`."""
        for name, level in levels.items():
            part = self.amplifier
            change = part.set_pins if name in part.PINS else part.control
            change(now_ns(), **{name: level})
        self._follow()

    def refresh(self) -> None:
        """Ask `source` again. Call it when the head moves, or the disk or its speed changes."""
        if self._reader:
            self._reader.cancel()
        self._read_data.value = 0
        self._reader = cocotb.start_soon(self._read()) if self.amplifier.reading else None

    def flush(self) -> None:
        """Hand over the current so far. Call it before the head moves or the disk leaves."""
        current = self.amplifier.take_current(now_ns())
        if current.write_ma.any() or current.erase.any():
            self._on_write(current)

    def remove(self) -> None:
        """Stop, so that another part can take the same signals."""
        self.flush()
        for task in (*self._watchers, self._reader, self._tail):
            if task:
                task.cancel()
        self._read_data.value = 0

    def _follow(self) -> None:
        if self._tail:
            self._tail.cancel()
        remaining_ns = self.amplifier.idle_from_ns - now_ns()
        if remaining_ns <= 0:
            self.flush()
        elif remaining_ns < math.inf:
            self._tail = cocotb.start_soon(self._await_tail(remaining_ns))
        levels = self.amplifier.outputs
        for name, signal in self._outputs.items():
            signal.value = levels[name]
        self.refresh()

    async def _await_tail(self, remaining_ns: float) -> None:
        await Timer(math.floor(remaining_ns * self._steps_per_ns) + 1, "step")
        self._tail = None
        self._follow()

    async def _watch(self, name: str, signal: Any) -> None:
        while True:
            level = signal.value
            if isinstance(level, float):
                self.set(**{name: level})
            elif level.is_resolvable:
                self.set(**{name: int(level)})
            await signal.value_change

    async def _watch_data(self, edge: Any) -> None:
        while True:
            await edge
            self.amplifier.write_pulses((now_ns(),))

    async def _read(self) -> None:
        source = self._source(self.amplifier.side)
        if source is None:
            return
        interference = self._interference(self.amplifier.side)
        chain = self.amplifier.read_chain(now_ns(), interference=interference)
        now = int(get_sim_time("step"))

        async def wait_until(time_ns: float) -> None:
            nonlocal now
            due = round(time_ns * self._steps_per_ns)
            if due > now:
                await Timer(due - now, "step")
                now = due

        while True:
            block = chain.probe(source, chain.now_ns + _LOOK_AHEAD_NS)
            pulses = zip(block.pulses_ns.tolist(), block.pulse_ends_ns.tolist(), strict=True)
            for start_ns, end_ns in pulses:
                await wait_until(start_ns)
                self._read_data.value = 1
                await wait_until(end_ns)
                self._read_data.value = 0
            await wait_until(chain.now_ns)
