"""The testbench: the chip's clocks, a controller, a flux source and a recorder on its pins."""

import functools
import math
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cocotb
import numpy as np
from cocotb.triggers import Timer

from fluxbench.benches.am9582 import patterns
from fluxbench.benches.am9582.board_clocks import BOARD_CLOCKS_MHZ, check_clocks
from fluxbench.components.controller import NrzController, NrzField
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.components.flux import FluxDriver
from fluxbench.components.pin_monitor import PinMonitor
from fluxbench.components.simtime import now_ns
from fluxbench.runner.case import Family, Top, case
from fluxbench.runner.run import Run
from fluxmodels.flux import Flux, Times
from fluxmodels.tracks import cells_to_flux

TOP = Top("am9582_bench", (Path(__file__).with_name("am9582_bench.v"),))
OUTPUTS = ("rd_ref_clk", "rddat", "amf", "fddam_2f", "mfm_wrdat")
USUAL_KBPS = {Density.FM: 250, Density.MFM: 500, Density.HARD_DISK: 5000}
USUAL_CLOCKS_PER_CELL = 32
READY_CELLS = 256
FLUSH_CELLS = 3
# Half a simulator step: times closer than this are the same instant.
INSTANT_NS = 0.0005

# AMF follows the flux by a cell or two of decoding.
_READ_LATENCY_CELLS = 4
# Switching characteristics 1 and 2 allow 40 ns of a 200 ns cell.
_SHORTEST_CLOCK_CELLS = 0.2


async def until(time_ns: float) -> None:
    """To the nearest step, so that a pin's set-up or hold time is never rounded up."""
    if time_ns - now_ns() > INSTANT_NS:
        await Timer(time_ns - now_ns(), "ns", round_mode="round")


def delays_ns(causes_ns: Times, effects_ns: Times) -> Times:
    """How long after the latest cause each effect came."""
    return effects_ns - causes_ns[np.searchsorted(causes_ns, effects_ns, side="right") - 1]


@dataclass(frozen=True)
class WritePulses:
    """What came out of MFM/FM WRDAT."""

    rises_ns: Times
    falls_ns: Times


class Am9582Testbench:
    """Besides what a case checks, `audit` holds the pins to the rules that always apply."""

    def __init__(self, dut: Any, run: Run) -> None:
        self.dut = dut
        self.run = run
        self.rng = run.rng
        self.controller = NrzController(dut)
        self.source = FluxDriver(dut)
        self.pins = PinMonitor(dut, (*OUTPUTS, "rst_n", "amc", "rg", "wg")).waveforms
        self.density = Density.MFM
        self.cell_ns = self.clk_ns = self.x1_ns = 1000.0
        self._x1_shortest_ns = self.x1_ns / 2
        self._ready_ns: float | None = None
        dut.pcdly.value = 125
        cocotb.start_soon(self._watch_clock())

    async def start(
        self,
        density: Density,
        rate_kbps: float | None = None,
        *,
        clocks_per_cell: float | None = None,
        clock_mhz: float | None = None,
        x1_high_ns: float | None = None,
    ) -> None:
        """Reset the chip. By default `clk` drifts past X1, and is no faster than a board's."""
        self.audit()
        rate_kbps = rate_kbps or USUAL_KBPS[density]
        if clocks_per_cell:
            clock_mhz = clocks_per_cell * rate_kbps / 1000
        clock_mhz = clock_mhz or min(
            (USUAL_CLOCKS_PER_CELL + self.rng.uniform(0.1, 0.9)) * rate_kbps / 1000,
            self.rng.choice(BOARD_CLOCKS_MHZ),
        )
        # Up to a whole picosecond, so that the clock is never faster than was asked.
        self.clk_ns = 2 * math.ceil(0.5e6 / clock_mhz - 1e-6) / 1000
        self.run.clock_mhz = round(1000 / self.clk_ns, 1)
        self.dut.clk_half_ns.value = self.clk_ns / 2
        self.dut.rst_n.value = 0
        slowest_x1_ns = self.x1_ns
        self._set_x1(density, rate_kbps, x1_high_ns)
        await self.controller.select(density)
        await until(now_ns() + slowest_x1_ns + self.rng.uniform(1, 2) * self.cell_ns)
        self.dut.rst_n.value = 1
        await self._settle()

    async def change_rate(self, density: Density, rate_kbps: float) -> None:
        """Switch X1, F/H and the density with no reset."""
        self.audit()
        self._set_x1(density, rate_kbps, None)
        await self.controller.select(density)
        await self._settle()

    async def wait_cells(self, cells: float) -> None:
        await until(now_ns() + cells * self.cell_ns)

    async def apply(self, events: Iterable[tuple[float, str, int]]) -> None:
        """Set inputs at exact times: each event is a time in ns, a pin and its value."""
        for time_ns, pin, value in sorted(events, key=lambda event: event[0]):
            await until(time_ns)
            getattr(self.dut, pin).value = value

    async def play_edges(self, edges_ns: Times) -> None:
        """Drive the read line through these changes of level, the first of them a rise."""
        await self.apply((time, "mfm_rddat", 1 - n % 2) for n, time in enumerate(edges_ns.tolist()))

    def flux(self, cells: str, **faults: Any) -> Flux:
        """`cells` at the present rate, from a random phase unless `start_ns` is given."""
        faults.setdefault("start_ns", self.rng.uniform(0, self.cell_ns))
        code, rate = patterns.code_of(self.density), 1e9 / self.cell_ns
        return cells_to_flux(patterns.as_array(cells), rate, code=code, seed=self.rng, **faults)

    async def read_field(self, mode: Am9582Mode, flux: Flux, byte_count: int) -> NrzField | None:
        """Raise RG as `flux` starts, and let it play to its end."""
        playing = cocotb.start_soon(self.source.send(flux))
        within_ns = flux.duration_ns + _READ_LATENCY_CELLS * self.cell_ns
        field = await self.controller.read(mode, byte_count, within_ns=within_ns)
        await playing
        return field

    async def read(self, mode: Am9582Mode, flux: Flux, byte_count: int) -> bytes | None:
        field = await self.read_field(mode, flux, byte_count)
        return field.data if field else None

    async def reads_right(self, mode: Am9582Mode, byte_count: int = 4, **faults: Any) -> bool:
        """Whether random data after a sync field and the mark comes out as it went in."""
        data = self.rng.bytes(byte_count)
        flux = self.flux(patterns.field(mode, data), **faults)
        return await self.read(mode, flux, byte_count) == data

    async def write(self, *parts: bytes | Am9582Mode, precompensate: bool = False) -> WritePulses:
        start_ns = now_ns()
        await self.controller.write(parts, precompensate=precompensate)
        await self.wait_cells(1)
        return self.pulses_since(start_ns)

    async def writes_right(self, mode: Am9582Mode, byte_count: int = 4) -> bool:
        """Whether a mark and random data leave the chip as the right cells."""
        parts = (b"\x80", mode, self.rng.bytes(byte_count))
        pulses = await self.write(*parts)
        return self.cells_at(pulses.rises_ns) == patterns.encode(self.density, *parts).strip("0")

    def pulses_since(self, start_ns: float) -> WritePulses:
        pin = self.pins["mfm_wrdat"]
        return WritePulses(pin.rises(start_ns), pin.falls(start_ns))

    def cells_at(self, times_ns: Times) -> str:
        """An edge may miss the grid by one `clk`, which is unrelated to WRCLK."""
        return patterns.cells_at(times_ns, self.cell_ns / 2, self.clk_ns)

    def on_reference(self, start_ns: float, stop_ns: float) -> bool:
        """Whether RD/REF CLK kept exactly to the divided X1 throughout."""
        rises_ns = self.pins["rd_ref_clk"].rises(start_ns, stop_ns)
        none_missing = len(rises_ns) >= (stop_ns - start_ns) // self.cell_ns
        return none_missing and bool((abs(np.diff(rises_ns) - self.cell_ns) < INSTANT_NS).all())

    def audit(self) -> None:
        """Judge the time since the chip was last ready. Call it before SELEN or a clock changes."""
        start_ns, self._ready_ns = self._ready_ns, None
        if start_ns is None:
            return
        for name in OUTPUTS:
            levels = self.pins[name].levels_seen(start_ns)
            assert levels <= {"0", "1"}, f"{name} took the levels {sorted(levels)}"
        shortest_ns = np.diff(self.pins["rd_ref_clk"].changes(start_ns)).min(initial=np.inf)
        allowed_ns = min(_SHORTEST_CLOCK_CELLS * self.cell_ns, self._x1_shortest_ns)
        assert shortest_ns > allowed_ns - INSTANT_NS, f"a {shortest_ns:g} ns pulse on RD/REF CLK"
        for time_ns in self.pins["amf"].rises(start_ns):
            assert self.pins["amc"].at(time_ns) == "1", f"AMF rose without AMC at {time_ns} ns"
        for time_ns in self.pins["mfm_wrdat"].rises(start_ns):
            gate = self.pins["wg"].levels_seen(time_ns - FLUSH_CELLS * self.cell_ns, time_ns)
            assert "1" in gate, f"a write pulse long after WG, at {time_ns} ns"

    def _set_x1(self, density: Density, rate_kbps: float, high_ns: float | None) -> None:
        self.density = density
        self.x1_ns = 2 * round(0.5e6 / rate_kbps / density.x1_per_bit, 3)
        self.cell_ns = self.x1_ns * density.x1_per_bit
        high_ns = high_ns or self.x1_ns / 2
        self.dut.x1_high_ns.value = high_ns
        self.dut.x1_low_ns.value = self.x1_ns - high_ns
        self._x1_shortest_ns = min(high_ns, self.x1_ns - high_ns) * density.x1_per_bit

    async def _settle(self) -> None:
        await self.wait_cells(READY_CELLS)
        self._ready_ns = now_ns()

    async def _watch_clock(self) -> None:
        """The controller waits on RD/REF CLK, so a dead clock must end the case."""
        while True:
            start_ns = now_ns()
            await self.wait_cells(2 * READY_CELLS)
            assert len(self.pins["rd_ref_clk"].rises(start_ns)), "RD/REF CLK has stopped"


def am9582_case(**settings: Any) -> Callable[[Callable[..., Awaitable[None]]], Family]:
    """Like `case`, for `async def f(tb)`. The audit of pins and clock follows the function."""

    def declare(function: Callable[..., Awaitable[None]]) -> Family:
        @functools.wraps(function)
        async def on_testbench(dut: Any, run: Run, **arguments: Any) -> None:
            tb = Am9582Testbench(dut, run)
            await function(tb, **arguments)
            tb.audit()
            check_clocks(run.result)

        return case(TOP, **settings)(on_testbench)

    return declare


BY_DENSITY = {
    "fm": {"density": Density.FM},
    "mfm": {"density": Density.MFM},
    "hard": {"density": Density.HARD_DISK},
}
