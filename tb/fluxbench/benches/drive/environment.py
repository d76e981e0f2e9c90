"""The environment, and the one pyuvm test, which plays a scenario in it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pyuvm import ConfigDB, uvm_component, uvm_env, uvm_root, uvm_test

from fluxbench.benches.drive.controller_agent import ControllerAgent
from fluxbench.benches.drive.coverage import Coverage
from fluxbench.benches.drive.host_agent import HostAgent
from fluxbench.benches.drive.medium_monitor import MediumMonitor
from fluxbench.benches.drive.scoreboard import Scoreboard
from fluxbench.benches.drive.sequences import Scenario, Step, VirtualSequencer
from fluxbench.rig.assembly import Rig
from fluxbench.rig.design import TOP_MODULE, TOP_SOURCES, Design
from fluxbench.sim.case import Top
from fluxbench.sim.run import Run
from fluxmodels.images import GEOMETRIES, Geometry

TOP = Top(TOP_MODULE, TOP_SOURCES)


def short_tracks(format_name: str, sectors: int, **changes: Any) -> Geometry:
    """A standard disk with a few small sectors: a simulation pays by the byte."""
    small = replace(GEOMETRIES[format_name], sectors=sectors, sector_bytes=128, gap3_bytes=32)
    return replace(small, **changes)


def build_rig(dut: Any, run: Run, design: Design) -> Rig:
    return Rig(dut, design, seed=int(run.rng.integers(2**31)))


async def play(rig: Rig, run: Run, script: Iterable[Step]) -> None:
    """Carry out `script`. The scoreboard works out what must come of it."""
    for key, value in {"rig": rig, "run": run, "script": script}.items():
        ConfigDB().set(None, "uvm_test_top", key, value)
    await uvm_root().run_test(_ScenarioTest, keep_set={ConfigDB})


class DriveEnvironment(uvm_env):
    def __init__(self, name: str, parent: uvm_component, rig: Rig, run: Run) -> None:
        super().__init__(name, parent)
        self._rig = rig
        self._run = run

    def build_phase(self) -> None:
        rig, geometry = self._rig, self._rig.design.geometry
        self.host = HostAgent("host", self, rig)
        self.controller = ControllerAgent("controller", self, rig)
        self.medium = MediumMonitor("medium", self, rig.channel)
        self.sequencer = VirtualSequencer("sequencer", self, geometry, self._run.rng)
        self.scoreboard = Scoreboard("scoreboard", self, rig.design)
        self.coverage = Coverage("coverage", self, self._run, geometry)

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
        rig, run = self.cdb_get("rig"), self.cdb_get("run")
        self.environment = DriveEnvironment("environment", self, rig, run)

    async def run_phase(self) -> None:
        self.raise_objection()
        await self.cdb_get("rig").controller.start()
        await Scenario(self.cdb_get("script")).start(self.environment.sequencer)
        self.drop_objection()
