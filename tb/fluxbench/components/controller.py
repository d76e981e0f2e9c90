"""A disk controller on the NRZ side of an Am9582: gates, the mark handshake and bytes.

It knows no track layout and no CRC. It works on the falling edges of RD/REF CLK and WRCLK, half
a cell from the edges on which the chip acts, and sleeps between transfers. The design supplies
WRCLK, usually by wiring it to RD/REF CLK.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from cocotb.triggers import First, Timer
from cocotb_bus.drivers import BusDriver

from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.components.simtime import now_ns

# Switching characteristics 30 to 32, and the longest mark of Table 2.
_PCEN_HOLD_CELLS = 3
_DENSITY_SETUP_HOLD_NS = 10
_LONGEST_MARK_CELLS = 24


@dataclass(frozen=True)
class NrzField:
    """The bytes that followed a mark. `deleted` is FDDAM, and `found_ns` is when AMF rose."""

    data: bytes
    deleted: bool
    found_ns: float


class NrzController(BusDriver):
    """Attaches to the chip's pins in `entity`, named `<prefix>_<pin>` or plain `<pin>`."""

    _signals = (
        *("selen_n", "f_h", "fam", "pcen_sd", "rg", "wg", "amc", "wrdat"),
        *("wrclk", "rd_ref_clk", "rddat", "amf", "fddam_2f"),
    )

    def __init__(self, entity: Any, prefix: str | None = None) -> None:
        super().__init__(entity, prefix, None, case_insensitive=False)
        self.bus.selen_n.value = 1
        for pin in ("f_h", "fam", "pcen_sd", "rg", "wg", "amc", "wrdat"):
            getattr(self.bus, pin).value = 0

    async def select(self, density: Density) -> None:
        """Latch the density and enable the outputs. A new rate needs 256 bit cells to settle."""
        self.bus.selen_n.value = 1
        self.bus.f_h.value = density is not Density.HARD_DISK
        self.bus.pcen_sd.value = density is Density.FM
        self.bus.fam.value = 0
        await Timer(_DENSITY_SETUP_HOLD_NS, "ns")
        self.bus.selen_n.value = 0
        await Timer(_DENSITY_SETUP_HOLD_NS, "ns")
        self.bus.pcen_sd.value = 0

    async def write(
        self, parts: Iterable[bytes | Am9582Mode], *, precompensate: bool = False
    ) -> None:
        """Write bytes and marks under one WG. Returns once the last pulse has left the chip."""
        await self.send(parts, precompensate=precompensate)

    async def read(self, mode: Am9582Mode, byte_count: int, *, within_ns: float) -> NrzField | None:
        """The bytes after the next mark of `mode`, or None if none comes in time."""
        field = None
        if await self.search(mode, within_ns=within_ns):
            found_ns = now_ns()
            await self.bus.rd_ref_clk.falling_edge
            deleted = bool(self.bus.fddam_2f.value)
            self.bus.amc.value = 0
            first_bit = int(self.bus.rddat.value)
            bits = [first_bit, *await self._take_bits(8 * byte_count - 1)]
            field = NrzField(np.packbits(bits).tobytes(), deleted, found_ns)
        await self.end_read()
        return field

    async def search(self, mode: Am9582Mode, *, within_ns: float) -> bool:
        """Raise RG and AMC, and return as AMF rises (True) or the time runs out (False)."""
        self.bus.fam.value = mode.fam
        self.bus.rg.value = 1
        await self.bus.rd_ref_clk.falling_edge
        self.bus.amc.value = 1
        found = self.bus.amf.rising_edge
        return await First(found, Timer(within_ns, "ns", round_mode="ceil")) is found

    async def take(self, byte_count: int) -> bytes:
        """The next bytes of a read. Call it straight after `search`, or after another `take`."""
        return np.packbits(await self._take_bits(8 * byte_count)).tobytes()

    async def end_read(self) -> None:
        """Drop AMC and RG for at least the bit cell that the chip needs between transfers."""
        self.bus.amc.value = 0
        self.bus.rg.value = 0
        for _ in range(2):
            await self.bus.rd_ref_clk.falling_edge

    async def _take_bits(self, count: int) -> list[int]:
        bits = []
        for _ in range(count):
            await self.bus.rd_ref_clk.falling_edge
            bits.append(int(self.bus.rddat.value))
        return bits

    async def _driver_send(
        self,
        transaction: Iterable[bytes | Am9582Mode],
        sync: bool = True,
        precompensate: bool = False,
    ) -> None:
        parts = list(transaction)
        marks = (part for part in parts if isinstance(part, Am9582Mode))
        self._select_mark(next(marks, None))
        self.bus.pcen_sd.value = precompensate
        await self.bus.wrclk.falling_edge
        self.bus.wg.value = 1
        for part in parts:
            if isinstance(part, Am9582Mode):
                await self._write_mark(part)
                self._select_mark(next(marks, None))
            else:
                await self._write_bytes(part)
        self.bus.wg.value = 0
        for _ in range(_PCEN_HOLD_CELLS):
            await self.bus.wrclk.falling_edge
        self.bus.pcen_sd.value = 0

    def _select_mark(self, mode: Am9582Mode | None) -> None:
        """FAM is set well ahead, because it has to be steady before AMC rises."""
        if mode is not None:
            self.bus.fam.value = mode.fam

    async def _write_bytes(self, data: bytes) -> None:
        for bit in np.unpackbits(np.frombuffer(data, np.uint8)).tolist():
            self.bus.wrdat.value = bit
            await self.bus.wrclk.falling_edge

    async def _write_mark(self, mode: Am9582Mode) -> None:
        self.bus.amc.value = 1
        for _ in range(_LONGEST_MARK_CELLS):
            await self.bus.wrclk.falling_edge
            if self.bus.amf.value:
                self.bus.amc.value = 0
                return
        raise AssertionError(f"AMF did not answer AMC while writing {mode.name}")
