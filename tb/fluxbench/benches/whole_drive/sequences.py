"""The commands of a disk controller, and of the person at the drive, as virtual sequences."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np
from pyuvm import uvm_component, uvm_sequence, uvm_sequencer

from fluxbench.benches.whole_drive import requests as ask
from fluxbench.benches.whole_drive.agent import Item
from fluxbench.whole_drive.assembly import SUPPLY_V
from fluxmodels.images import Geometry
from fluxmodels.tracks import SectorSpec


class VirtualSequencer(uvm_sequencer):
    """The agents' sequencers, and where the host believes that the head is."""

    host: uvm_sequencer
    controller: uvm_sequencer

    def __init__(
        self, name: str, parent: uvm_component, geometry: Geometry, rng: np.random.Generator
    ) -> None:
        super().__init__(name, parent)
        self.geometry = geometry
        self.cylinder = self.side = 0
        self._rng = rng

    def random_sector(self, r: int, *, deleted: bool = False) -> SectorSpec:
        data = self._rng.bytes(self.geometry.sector_bytes)
        return SectorSpec(self.cylinder, self.side, r, data, deleted=deleted)


class _Send(uvm_sequence):
    def __init__(self, request: ask.Request) -> None:
        super().__init__("send")
        self._item = Item(request)

    async def body(self) -> None:
        await self.start_item(self._item)
        await self.finish_item(self._item)


@dataclass(eq=False)
class DriveSequence(uvm_sequence):
    """Runs its steps in order: a request on its agent, or another sequence."""

    def __post_init__(self) -> None:
        super().__init__(type(self).__name__)

    def steps(self, drive: VirtualSequencer) -> Iterable["Step"]:
        raise NotImplementedError

    async def body(self) -> None:
        drive = self.sequencer
        for step in self.steps(drive):
            if isinstance(step, DriveSequence):
                await step.start(drive)
            else:
                for_host = isinstance(step, ask.HostRequest)
                await _Send(step).start(drive.host if for_host else drive.controller)


Step = DriveSequence | ask.Request


@dataclass(eq=False)
class Scenario(DriveSequence):
    script: Iterable[Step]

    def steps(self, drive: VirtualSequencer) -> Iterable[Step]:
        return self.script


class Recalibrate(DriveSequence):
    def steps(self, drive: VirtualSequencer) -> Iterable[Step]:
        drive.cylinder = 0
        return ask.StepToZero(), ask.Sense()


@dataclass(eq=False)
class Seek(DriveSequence):
    cylinder: int
    side: int = 0

    def steps(self, drive: VirtualSequencer) -> Iterable[Step]:
        move = ask.Move(self.cylinder - drive.cylinder, self.side)
        drive.cylinder, drive.side = self.cylinder, self.side
        return move, ask.Sense()


@dataclass(eq=False)
class FormatTrack(DriveSequence):
    """With random data."""

    precompensate: bool = False

    def steps(self, drive: VirtualSequencer) -> Iterator[Step]:
        sectors = tuple(map(drive.random_sector, drive.geometry.sector_numbers))
        yield ask.FormatSectors(sectors, self.precompensate)


@dataclass(eq=False)
class WriteSector(DriveSequence):
    """With random data."""

    r: int
    _: KW_ONLY
    deleted: bool = False
    precompensate: bool = False

    def steps(self, drive: VirtualSequencer) -> Iterator[Step]:
        yield ask.Write(drive.random_sector(self.r, deleted=self.deleted), self.precompensate)


@dataclass(eq=False)
class ReadSector(DriveSequence):
    r: int
    dump: bool = False

    def steps(self, drive: VirtualSequencer) -> Iterator[Step]:
        yield ask.Read(drive.cylinder, drive.side, self.r, self.dump)


class ReadTrack(DriveSequence):
    def steps(self, drive: VirtualSequencer) -> Iterable[Step]:
        return map(ReadSector, drive.geometry.sector_numbers)


class ReadId(DriveSequence):
    def steps(self, drive: VirtualSequencer) -> Iterator[Step]:
        yield ask.FirstId()


@dataclass(eq=False)
class Load(DriveSequence):
    label: str = "first"
    protected: bool = False

    def steps(self, drive: VirtualSequencer) -> Iterable[Step]:
        return ask.Insert(self.label, self.protected), ask.SpinUp()


class Eject(DriveSequence):
    def steps(self, drive: VirtualSequencer) -> Iterable[Step]:
        return ask.Remove(), ask.Sense()


class Start(DriveSequence):
    """From cold to ready on cylinder 0, with a blank disk."""

    def steps(self, drive: VirtualSequencer) -> Iterable[Step]:
        return ask.Supply(SUPPLY_V), Load(), Recalibrate()


@dataclass(eq=False)
class PowerLoss(DriveSequence):
    """The supply fails and returns, and the host finds its track again.

    drive_type: how the TC8600F is strapped meanwhile, if it is to change.
    """

    drive_type: int | None = None

    def steps(self, drive: VirtualSequencer) -> Iterator[Step]:
        back = Seek(drive.cylinder, drive.side)
        yield from (ask.Supply(0), ask.Sense())
        if self.drive_type is not None:
            yield ask.Strap(self.drive_type)
        yield from (ask.Supply(SUPPLY_V), ask.SpinUp(), Recalibrate(), back)
