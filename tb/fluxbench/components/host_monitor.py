"""Monitors that record the edges of unclocked lines, such as those of the 34-pin cable."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import cocotb
from cocotb.triggers import Event, First
from cocotb_bus.monitors import BusMonitor

from fluxbench.components.simtime import MS, after_ns, now_ns
from fluxmodels.errors import InputError


class Edge(NamedTuple):
    """`asserted` is None when the line goes to X or Z."""

    time_ns: float
    line: str
    asserted: bool | None


class LineMonitor(BusMonitor):
    """Records every edge of `lines`, even a pulse of no width, in `edges` and to callbacks.

    A line is the signal `<prefix>_<line>`, or else the active-low `<prefix>_<line>_n`.
    """

    def __init__(self, entity: Any, lines: Iterable[str], prefix: str | None = None) -> None:
        self._signals = {line: _signal_name(entity, prefix, line) for line in lines}
        self.edges: list[Edge] = []
        self._changed = Event()
        super().__init__(entity, prefix, None, callback=self.edges.append, case_insensitive=False)

    def asserted(self, line: str) -> bool:
        """The line's state now. X or Z is an error."""
        state = self._state(line)
        assert state is not None, f"{line} is X or Z at {now_ns():.0f} ns"
        return state

    def times_ns(self, line: str, asserted: bool | None, since_ns: float = 0) -> list[float]:
        """When the line went to a state."""
        return [e.time_ns for e in self.edges if e[1:] == (line, asserted) and e[0] >= since_ns]

    async def reaches(self, line: str, asserted: bool, within_ms: float) -> bool:
        """Wait until the line is in a state, and say whether that came in time."""
        deadline_ns = now_ns() + within_ms * MS
        while self._state(line) != asserted and now_ns() < deadline_ns:
            self._changed.clear()
            await First(self._changed.wait(), after_ns(deadline_ns - now_ns()))
        return self._state(line) == asserted

    async def until(self, line: str, asserted: bool, within_ms: float) -> float:
        """The time at which the line is first in a state. Missing the deadline is an error."""
        if not await self.reaches(line, asserted, within_ms):
            wanted = "asserted" if asserted else "released"
            raise TimeoutError(f"{line} was not {wanted} within {within_ms:g} ms")
        return now_ns()

    def _state(self, line: str) -> bool | None:
        value = getattr(self.bus, line).value
        return bool(value) == (self._signals[line] == line) if value.is_resolvable else None

    async def _monitor_recv(self) -> None:
        watchers = [cocotb.start_soon(self._watch(line)) for line in self._signals]
        try:
            await Event().wait()
        finally:
            for watcher in watchers:
                watcher.cancel()

    async def _watch(self, line: str) -> None:
        while True:
            await getattr(self.bus, line).value_change
            self._recv(Edge(now_ns(), line, self._state(line)))
            self._changed.set()


class HostMonitor(LineMonitor):
    """The lines that a drive sends to its host: `index`, `track0`, `wp` and `ready`."""

    def __init__(self, entity: Any, prefix: str | None = None) -> None:
        super().__init__(entity, ("index", "track0", "wp", "ready"), prefix)


def _signal_name(entity: Any, prefix: str | None, line: str) -> str:
    stem = f"{prefix}_" if prefix else ""
    for name in (line, f"{line}_n"):
        if hasattr(entity, stem + name):
            return name
    raise InputError(f"{entity._path} has no signal {stem}{line} or {stem}{line}_n")
