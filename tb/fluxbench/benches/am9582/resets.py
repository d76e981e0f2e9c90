"""The reset pin, which the original chip does not have."""

from fluxbench.benches.am9582.rates import transfer_faults
from fluxbench.benches.am9582.rig import OUTPUTS, Rig, rig_case
from fluxbench.benches.am9582.streams import SYNC, encode, field
from fluxbench.components.controller_modes import Density, Mode
from fluxbench.components.simtime import now_ns


@rig_case(cost_s=1, regression=True)
async def power_up(rig: Rig) -> None:
    """Every output has a level from the first reset on, not only once the chip is ready."""
    await rig.start(Density.MFM)
    (released_ns,) = rig.pins["rst_n"].rises(0)
    for name in OUTPUTS:
        assert rig.pins[name].levels_seen(released_ns) <= {"0", "1"}, f"{name} was unknown"


@rig_case(cost_s=1, regression=True)
async def reset_in_mark(rig: Rig) -> None:
    """A mark that a reset cuts short is begun again, so AMF answers 24 edges later."""
    await rig.start(Density.MFM)
    rig.dut.fam.value = Mode.MFM_AM.fam
    await rig.dut.wrclk.falling_edge
    rig.dut.wg.value = rig.dut.amc.value = 1
    await rig.wait_cells(10)
    rig.audit()
    rig.dut.rst_n.value = 0
    await rig.wait_cells(2)
    rig.dut.rst_n.value = 1
    released_ns = now_ns()
    await rig.wait_cells(32)
    (answered_ns,) = rig.pins["amf"].rises(released_ns)
    edges = len(rig.pins["rd_ref_clk"].rises(released_ns, answered_ns + rig.cell_ns / 4))
    assert edges == 24, f"AMF came on WRCLK edge {edges}"


@rig_case(cost_s=2, regression=True)
async def reset_on_read_clock(rig: Rig) -> None:
    """Whatever the phase of a reset, the first cycle of REF CLK after it comes out."""
    for phase in (0, 0.5):
        await rig.start(Density.MFM)
        rig.dut.rg.value = 1
        await rig.source.send(rig.flux(encode(Density.MFM, SYNC), start_ns=0))
        await rig.wait_cells(phase + 0.2)
        rig.audit()
        await rig.apply([(now_ns(), "rst_n", 0), (now_ns() + rig.cell_ns, "rst_n", 1)])
        rig.dut.rg.value = 0
        released_ns = now_ns()
        await rig.wait_cells(1)
        assert len(rig.pins["rd_ref_clk"].rises(released_ns)), "REF CLK lost a cycle"


@rig_case(cost_s=2, regression=True)
async def reset_in_transfer(rig: Rig) -> None:
    """A reset silences the outputs, though the controller still holds its gate and AMC."""
    await rig.start(Density.FM)
    for gate in (rig.dut.rg, rig.dut.wg):
        rig.dut.fam.value = Mode.FM_DDAM.fam
        await rig.wait_cells(1)
        gate.value = rig.dut.amc.value = 1
        await rig.source.send(rig.flux(field(Mode.FM_DDAM, b"\xff")))
        assert rig.dut.amf.value == 1, "no mark before the reset"
        rig.audit()
        rig.dut.rst_n.value = 0
        await rig.wait_cells(2)
        for name in ("amf", "fddam_2f", "mfm_wrdat"):
            assert getattr(rig.dut, name).value == 0, f"{name} is not low in reset"
        gate.value = rig.dut.amc.value = 0
        await rig.start(Density.FM)
        faults = await transfer_faults(rig, 2)
        assert not faults, f"after a reset: {'; '.join(faults)}"
