"""The Am9582's board top. The tests run in order on one board, which is powered up only once."""

import cocotb
import numpy as np

from boards.wiring import PinLog, start_clock, start_oscillator
from fluxbench.components.controller import NrzController
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.components.flux import FluxDriver, FluxMonitor
from fluxbench.components.simtime import US, after_ns, now_ns
from fluxmodels.flux import Flux

THREE_STATE = ["rd_ref_clk", "amf", "fddam_2f", "mfm_wrdat"]
NO_JUMPER_PCDLY = 62
rng = np.random.default_rng(1)


async def start(dut, density, rate_kbps):
    async def wire_wrclk():
        while True:
            await dut.rd_ref_clk.value_change
            dut.wrclk.value = dut.rd_ref_clk.value == 1

    start_oscillator(dut)
    start_clock(dut.x1, rate_kbps * density.x1_per_bit / 1000)
    dut.pcdly_n.value = 0xFF
    dut.wrclk.value = dut.mfm_rddat.value = 0
    cocotb.start_soon(wire_wrclk())
    controller = NrzController(dut)
    await after_ns(US)
    assert all(dut[name].value == "Z" for name in THREE_STATE)
    await controller.select(density)
    await after_ns(256e6 / rate_kbps)
    return controller


@cocotb.test()
async def powers_up_with_no_reset_and_reads_what_it_wrote(dut):
    controller = await start(dut, Density.HARD_DISK, 5000)
    await after_ns(25 * US)  # The PLL and the power-on reset.
    assert [dut[name].value for name in ("amf", "fddam_2f", "mfm_wrdat", "rddat")] == [0] * 4
    data, monitor, began_ns = rng.bytes(32), FluxMonitor(dut), now_ns()
    await controller.write([bytes(12), Am9582Mode.HD_AM, data, bytes(2)], precompensate=True)
    flux = Flux((monitor.take().times_ns - began_ns) * 1.02)

    async def drop_rg_briefly():
        await dut.amf.rising_edge
        for _ in range(20):
            await after_ns(rng.uniform(500, 1500))
            dut.rg.value = 0
            await after_ns(50)
            dut.rg.value = 1

    cocotb.start_soon(drop_rg_briefly())
    FluxDriver(dut, high_ns=15).append(flux)
    field = await controller.read(Am9582Mode.HD_AM, len(data), within_ns=40 * US)
    assert field and field.data == data


@cocotb.test()
@cocotb.parametrize(code_khz=[10_000, 15_000, 16_000])
async def rll_has_a_cycle_of_2f_for_each_window(dut, code_khz):
    await start(dut, Density.HARD_DISK, code_khz)
    dut.fam.value = Am9582Mode.RLL.fam
    for speed in (0.97, 1, 1.01, 1.03):
        await after_ns(2 * US)
        window_ns = 1e6 / code_khz / speed
        runs = np.r_[[3] * 32, rng.integers(3, 9, 200)]
        dut.rg.value = 1
        log = PinLog(dut, "rddat", "fddam_2f")
        await FluxDriver(dut, high_ns=20).send(Flux(np.cumsum(runs) * window_ns))
        log.stop()
        dut.rg.value = 0
        cycles_ns, pulses_ns = log.times("fddam_2f", "1"), log.times("rddat", "1")
        assert np.diff(np.searchsorted(cycles_ns, pulses_ns))[31:].tolist() == runs[32:].tolist()
        edges_ns = np.sort(np.r_[cycles_ns, log.times("fddam_2f", "0")])
        assert np.diff(edges_ns).min() > window_ns / 4


async def precompensation_errors(dut, controller, cell_ns, pcdly):
    """In percent of the setting, for each early and each late pulse.

    Falling edges stay on the grid, so a pulse's width says how far its rising edge has moved.
    """
    dut.pcdly_n.value = 0xFF ^ pcdly
    await after_ns(3 * cell_ns)
    log = PinLog(dut, "mfm_wrdat")
    await controller.write([b"\x6d\x00"], precompensate=True)
    falls_ns = log.stop().times("mfm_wrdat", "0")
    widths_ns = (falls_ns - log.times("mfm_wrdat", "1"))[1:-1]
    windows = np.diff(falls_ns) / (cell_ns / 2)
    assert np.abs(windows - np.rint(windows)).max() * cell_ns / 2 < 11, "a falling edge moved"
    near = np.rint(windows) == 2
    sense = near[:-1].astype(int) - near[1:]  # 1 in 10100, which is written early.
    assert set(sense) == {-1, 0, 1}
    nominal_ns = np.median(widths_ns[sense == 0])
    wanted_ns = (pcdly or NO_JUMPER_PCDLY) / 1000 * cell_ns
    return 100 * ((widths_ns - nominal_ns) * sense / wanted_ns - 1)[sense != 0]


# At 1 Mbit/s and below 8 %, one step of the output is nearest to the 5 % that is allowed.
@cocotb.test()
@cocotb.parametrize(
    (
        ("rate_kbps", "settings"),
        [
            (1000, [0, *range(50, 80), *range(80, 201, 15)]),
            (500, [50, 51, 52, 200]),
            (250, [50, 200]),
        ],
    )
)
async def precompensation_is_within_5_percent(dut, rate_kbps, settings):
    controller = await start(dut, Density.MFM, rate_kbps)
    errors = [await precompensation_errors(dut, controller, 1e6 / rate_kbps, n) for n in settings]
    worst = np.abs(np.concatenate(errors)).max()
    cocotb.log.info(f"pre-compensation at {rate_kbps} kbit/s is within {worst:.2f} %")
    assert worst <= 5
