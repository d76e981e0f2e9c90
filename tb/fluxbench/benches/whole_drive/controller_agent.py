"""The controller agent: formats, IDs and sectors, on the NRZ side of the Am9582."""

from cocotb.triggers import First
from pyuvm import uvm_analysis_port, uvm_component, uvm_monitor

from fluxbench.benches.whole_drive import requests as ask
from fluxbench.benches.whole_drive.agent import Agent, Driver
from fluxbench.benches.whole_drive.observations import DataField
from fluxbench.components.controller_modes import Am9582Mode
from fluxbench.whole_drive.assembly import WholeDrive
from fluxbench.whole_drive.sector_controller import CommandResult, Status
from fluxbench.whole_drive.track_format import CRC_BYTES, DATA_MARK, DELETED_MARK


class ControllerAgent(Agent):
    def build_phase(self) -> None:
        super().build_phase()
        self.driver = _ControllerDriver("driver", self, self.drive)
        self.monitor = _FieldMonitor("monitor", self, self.drive)

    def connect_phase(self) -> None:
        super().connect_phase()
        self.driver.answered.connect(self.observed)
        self.monitor.seen.connect(self.observed)


class _ControllerDriver(Driver):
    def build_phase(self) -> None:
        self.answered = uvm_analysis_port("answered", self)

    async def carry_out(self, request: ask.Request) -> None:
        controller = self.drive.controller
        match request:
            case ask.FormatSectors(sectors, precompensate):
                controller.precompensate = precompensate
                result = await controller.format_track(sectors)
            case ask.Write(sector, precompensate):
                controller.precompensate = precompensate
                result = await controller.write_sector(sector)
            case ask.Read(c, h, r, dump):
                result = await controller.read_sector(c, h, r, dump=dump)
            case _:
                result = await controller.read_id()
        # The data of a failed read cannot be predicted.
        self.answered.write(
            result if result.status is Status.GOOD else CommandResult(result.status)
        )


class _FieldMonitor(uvm_monitor):
    """Reports the data fields that pass the pins either way. Marks and IDs are too short for it."""

    def __init__(self, name: str, parent: uvm_component, drive: WholeDrive) -> None:
        super().__init__(name, parent)
        self.seen = uvm_analysis_port("seen", self)
        self._dut = drive.dut
        self._format = drive.controller.format

    async def run_phase(self) -> None:
        dut = self._dut
        length = self._format.geometry.sector_bytes + CRC_BYTES
        while True:
            await dut.nrz_framed.rising_edge
            written, lead = bool(dut.wg.value), self._lead_bytes()
            field = (await self._framed_bytes())[lead : lead + length]
            if len(field) == length:
                marks = (bytes([DATA_MARK]), bytes([DELETED_MARK]))
                crc_good = any(self._format.crc_holds(mark + field) for mark in marks)
                self.seen.write(DataField(written, field[:-CRC_BYTES] if crc_good else b""))

    def _lead_bytes(self) -> int:
        """Between AMF and the data: in MFM the byte that names the mark, and in a dump the A1s."""
        if self._format.fm:
            return 0
        dumping = int(self._dut.fam.value) == Am9582Mode.DUMP_FLOPPY_DATA.fam
        return 1 + dumping * len(self._format.layout.prefix)

    async def _framed_bytes(self) -> bytes:
        dut, field = self._dut, bytearray()
        ended = dut.nrz_framed.falling_edge
        while await First(dut.nrz_toggle.value_change, ended) is not ended:
            field.append(int(dut.nrz_byte.value))
        return bytes(field)
