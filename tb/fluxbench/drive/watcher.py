"""Wakes the drive when the host changes a control line, and at no other time."""

from collections.abc import Callable
from typing import Any

import cocotb
from cocotb.task import Task
from cocotb.triggers import Event, ReadWrite, Timer

from fluxbench.drive.cable import Connector, Controls

_WATCHED_ALWAYS = ("select", "motor", "head_load")
_WATCHED_SELECTED = ("direction", "step", "write_gate", "side", "density")


class Watcher:
    """Calls `on_change` with the controls after each change.

    Each line has a task of its own. cocotb's `First` would make them all anew for each change,
    and fails the test if it is cancelled twice, as by `stop` and then the test's end.
    """

    def __init__(self, connector: Connector, on_change: Callable[[Controls], None]) -> None:
        self._connector = connector
        self._changed = Event()
        self._tasks: dict[str, Task[None]] = {}
        self._main = cocotb.start_soon(self._follow(on_change))
        self._stopped = False

    @property
    def running(self) -> bool:
        return not (self._stopped or self._main.done())

    def stop(self) -> None:
        self._stopped = True
        self._main.cancel()
        self._watch(())

    async def _follow(self, on_change: Callable[[Controls], None]) -> None:
        # Until this time step is over, the lines may still be as the last test left them.
        await Timer(1, "step")
        while True:
            # Lines that change together are read together, once the glitches between them are over.
            await ReadWrite()
            self._changed.clear()
            controls = self._connector.controls()
            self._watch(_WATCHED_ALWAYS + (_WATCHED_SELECTED if controls.selected else ()))
            on_change(controls)
            await self._changed.wait()

    def _watch(self, lines: tuple[str, ...]) -> None:
        for line in [line for line in self._tasks if line not in lines]:
            self._tasks.pop(line).cancel()
        for line in lines:
            if line in self._connector and line not in self._tasks:
                self._tasks[line] = cocotb.start_soon(self._relay(self._connector.change_of(line)))

    async def _relay(self, change: Any) -> None:
        while True:
            await change
            self._changed.set()
