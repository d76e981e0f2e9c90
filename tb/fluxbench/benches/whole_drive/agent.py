"""What the two agents share: a sequencer, and a driver that announces each request."""

from pyuvm import (
    uvm_agent,
    uvm_analysis_port,
    uvm_component,
    uvm_driver,
    uvm_sequence_item,
    uvm_sequencer,
)

from fluxbench.benches.whole_drive.requests import Request
from fluxbench.whole_drive.assembly import WholeDrive


class Item(uvm_sequence_item):
    def __init__(self, request: Request) -> None:
        super().__init__(type(request).__name__)
        self.request = request


class Driver(uvm_driver):
    """`begun` and `ended` give each request, before and after it is carried out."""

    def __init__(self, name: str, parent: uvm_component, drive: WholeDrive) -> None:
        super().__init__(name, parent)
        self.drive = drive
        self.begun = uvm_analysis_port("begun", self)
        self.ended = uvm_analysis_port("ended", self)

    async def run_phase(self) -> None:
        while True:
            request = (await self.seq_item_port.get_next_item()).request
            self.logger.info("%.120s", request)
            self.begun.write(request)
            await self.carry_out(request)
            self.ended.write(request)
            self.seq_item_port.item_done()

    async def carry_out(self, request: Request) -> None:
        raise NotImplementedError


class Agent(uvm_agent):
    """A subclass builds `driver`, and sends all that it sees to `observed`."""

    driver: Driver

    def __init__(self, name: str, parent: uvm_component, drive: WholeDrive) -> None:
        super().__init__(name, parent)
        self.drive = drive
        self.sequencer = uvm_sequencer("sequencer", self)
        self.observed = uvm_analysis_port("observed", self)

    def connect_phase(self) -> None:
        self.driver.seq_item_port.connect(self.sequencer.seq_item_export)
