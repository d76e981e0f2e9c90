"""Records tracks side by side, each in a simulator of its own.

So memory does not grow with the disk, and a track's flux depends on neither the other tracks nor
the number of cores.
"""

import subprocess
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from fluxbench.cocotb_launch import cocotb_environment, cocotb_failures, vvp_command
from fluxbench.icarus import compile_verilog
from fluxbench.rig.design import TOP_MODULE, TOP_SOURCES
from fluxbench.sources import rtl_sources
from fluxbench.write.order import Order, load_capture
from fluxmodels.flux import Flux

_ENTRY_MODULE = "fluxbench.write.cocotb_entry"
# About a hundred times what the densest track takes.
_DEADLINE_S = 1800


class RecordingError(Exception):
    """The simulated drive did not finish a track."""


class Recorder:
    """Keeps its captures in the folder `scratch`."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        simulation = scratch / "drive.vvp"
        compile_verilog([*rtl_sources(), *TOP_SOURCES], TOP_MODULE, simulation, strict=False)
        self._command = vvp_command(simulation)
        self._environment = cocotb_environment(TOP_MODULE, _ENTRY_MODULE, seed=0)
        self._running: set[subprocess.Popen[bytes]] = set()
        self._starting = threading.Lock()
        self._stopped = False

    def record_all(self, orders: Sequence[Order], jobs: int) -> Generator[Order, None, None]:
        """Each order as it is done. Leaving the loop early stops the simulators."""
        with ThreadPoolExecutor(jobs) as pool:
            try:
                for future in as_completed([pool.submit(self._record, each) for each in orders]):
                    yield future.result()
            finally:
                pool.shutdown(wait=False, cancel_futures=True)
                with self._starting:
                    self._stopped = True
                    for process in list(self._running):
                        process.kill()

    def capture(self, order: Order) -> Flux:
        return load_capture(self._folder(order))

    def _folder(self, order: Order) -> Path:
        return self._scratch / f"{order.cylinder}.{order.side}"

    def _record(self, order: Order) -> Order:
        folder = self._folder(order)
        folder.mkdir()
        order.save(folder)
        with self._starting:
            if self._stopped:
                return order
            process = subprocess.Popen(
                self._command,
                cwd=folder,
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
            )
            self._running.add(process)
        try:
            complaints = process.communicate(timeout=_DEADLINE_S)[1].decode(errors="replace")
        except subprocess.TimeoutExpired:
            process.kill()
            process.communicate()
            complaints = f"not finished in {_DEADLINE_S} s"
        self._running.discard(process)
        if failures := cocotb_failures(folder):
            causes = [failures[0], *complaints.strip().splitlines()[-1:]]
            raise RecordingError(f"track {folder.name} was not recorded: {': '.join(causes)}")
        return order
