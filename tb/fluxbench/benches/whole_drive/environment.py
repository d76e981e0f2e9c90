"""The environment, and the one pyuvm test, which runs a scenario in it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pyuvm import ConfigDB, uvm_component, uvm_env, uvm_root, uvm_test

from fluxbench.benches.whole_drive.controller_agent import ControllerAgent
from fluxbench.benches.whole_drive.coverage import CoverageCollector
from fluxbench.benches.whole_drive.host_agent import HostAgent
from fluxbench.benches.whole_drive.medium_monitor import MediumMonitor
from fluxbench.benches.whole_drive.scoreboard import Scoreboard
from fluxbench.benches.whole_drive.sequences import Scenario, Step, VirtualSequencer
from fluxbench.runner.case import Top
from fluxbench.runner.run import Run
from fluxbench.whole_drive.assembly import WholeDrive
from fluxbench.whole_drive.design import TOP_MODULE, TOP_SOURCES, DriveDesign
from fluxmodels.images import GEOMETRIES, Geometry

TOP = Top(TOP_MODULE, TOP_SOURCES)


def short_tracks(format_name: str, sectors: int, **changes: Any) -> Geometry:
    """A standard disk with a few small sectors: simulation time grows with every byte."""
    small = replace(GEOMETRIES[format_name], sectors=sectors, sector_bytes=128, gap3_bytes=32)
    return replace(small, **changes)


def build_drive(dut: Any, run: Run, design: DriveDesign) -> WholeDrive:
    return WholeDrive(dut, design, seed=int(run.rng.integers(2**31)))


async def run_scenario(drive: WholeDrive, run: Run, script: Iterable[Step]) -> None:
    """Carry out `script`. The scoreboard works out what must come of it."""
    for key, value in {"drive": drive, "run": run, "script": script}.items():
        ConfigDB().set(None, "uvm_test_top", key, value)
    await uvm_root().run_test(_ScenarioTest, keep_set={ConfigDB})


class DriveEnvironment(uvm_env):
    def __init__(self, name: str, parent: uvm_component, drive: WholeDrive, run: Run) -> None:
        super().__init__(name, parent)
        self._drive = drive
        self._run = run

    def build_phase(self) -> None:
        drive, geometry = self._drive, self._drive.design.geometry
        self.host = HostAgent("host", self, drive)
        self.controller = ControllerAgent("controller", self, drive)
        self.medium = MediumMonitor("medium", self, drive.carriage)
        self.sequencer = VirtualSequencer("sequencer", self, geometry, self._run.rng)
        self.scoreboard = Scoreboard("scoreboard", self, drive.design)
        self.coverage = CoverageCollector("coverage", self, self._run, geometry)

    def connect_phase(self) -> None:
        self.sequencer.host = self.host.sequencer
        self.sequencer.controller = self.controller.sequencer
        for agent in (self.host, self.controller):
            agent.driver.begun.connect(self.scoreboard.requested)
            agent.driver.ended.connect(self.medium.analysis_export)
            agent.observed.connect(self.scoreboard.observed)
        self.medium.seen.connect(self.scoreboard.observed)
        self.scoreboard.matched.connect(self.coverage.analysis_export)


class _ScenarioTest(uvm_test):
    def build_phase(self) -> None:
        drive, run = self.cdb_get("drive"), self.cdb_get("run")
        self.environment = DriveEnvironment("environment", self, drive, run)

    async def run_phase(self) -> None:
        self.raise_objection()
        await self.cdb_get("drive").controller.start()
        await Scenario(self.cdb_get("script")).start(self.environment.sequencer)
        self.drop_objection()
