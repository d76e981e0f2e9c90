"""Looks at the disk itself after every request."""

from pyuvm import uvm_analysis_port, uvm_component, uvm_subscriber

from fluxbench.benches.whole_drive.observations import Changed, Track
from fluxbench.benches.whole_drive.requests import Request
from fluxbench.whole_drive.heads import HeadCarriage
from fluxmodels.medium import Disk


class MediumMonitor(uvm_subscriber):
    """Reports the tracks on which any reversal has come, gone or moved, on any disk yet seen."""

    def __init__(self, name: str, parent: uvm_component, carriage: HeadCarriage) -> None:
        super().__init__(name, parent)
        self.seen = uvm_analysis_port("seen", self)
        self._carriage = carriage
        self._reversals: dict[Disk, set[tuple[Track, bytes]]] = {}

    def write(self, request: Request) -> None:
        if self._carriage.disk is not None:
            self._reversals.setdefault(self._carriage.disk, set())
        changed: set[Track] = set()
        for disk, before in self._reversals.items():
            now = {(track, disk.flux(*track).times_ns.tobytes()) for track in disk.tracks}
            changed |= {track for track, _ in now ^ before}
            self._reversals[disk] = now
        self.seen.write(Changed(frozenset(changed)))
