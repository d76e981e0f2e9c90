"""The outputs that follow pins within 200 ns, the disk-changed latch, and reset."""

from typing import Any

from fluxbench.benches.tc8600f.rig import INPUTS, OUTPUTS, RESPONSE_MS, TOP, Rig, wait_ms, wait_us
from fluxbench.components.simtime import now_ns
from fluxbench.sim.case import case
from fluxbench.sim.run import Run

# An input, an output and its state while the input is asserted, and the rows of the two edges.
_PATHS = (
    *(("ds", out, True, "tIFH", "tIFL") for out in ("dsout", "ds_rdy", "wp", "index", "track0")),
    ("sisel", "head0", False, "tHDL", "tHDH"),
    ("ixsns", "index", True, "tSNH", "tSNL"),
    ("wpsns", "wp", True, "tSNH", "tSNL"),
    ("wgate", "write", True, "tDA", "tDB"),
)


@case(TOP, timeout_ms=50)
async def gated_outputs(dut: Any, run: Run) -> None:
    with Rig(dut, run) as rig:
        await rig.power_on(14, ds=True, ixsns=True, tzsns=True)
        for line, output, state, asserted_row, released_row in _PATHS:
            rig.set(**{"wpsns": line != "wgate", line: True})
            for asserted in (False, True) * 4:
                await rig.shuffle_phase()
                delay_ns = await rig.delay_ns(output, state == asserted, **{line: asserted})
                run.measure(f"tc8600f.{asserted_row if asserted else released_row}", delay_ns)
            await wait_us(1)


@case(TOP, timeout_ms=50)
async def disk_changed(dut: Any, run: Run) -> None:
    async def expect(wanted: bool, when: str) -> None:
        await wait_ms(RESPONSE_MS)
        message = f"DISK CHANGED was {not wanted} {when}"
        run.check("tc8600f.disk_changed", rig["ds_rdy"] == wanted, message)

    with Rig(dut, run) as rig:
        await rig.power_on(3, disns=True)
        await rig.host.clear_disk_changed(100_000)
        await wait_us(1)
        rig.set(ds=True)
        await expect(True, "after reset and a DKCHR while deselected")
        await rig.host.clear_disk_changed(500)
        await expect(False, "after DKCHR")
        rig.set(disns=False)
        await expect(True, "with no disk")
        await rig.host.clear_disk_changed(100_000)
        await expect(True, "after DKCHR with no disk")
        rig.set(disns=True)
        await expect(True, "after a disk went in")
        rig.set(disns=False, dkchr=True)
        await wait_us(100)
        rig.set(disns=True)
        await expect(False, "after a disk went in under a steady DKCHR")
        await rig.power_on(3, dkchr=False)
        await expect(True, "after another reset")


@case(TOP, timeout_ms=100)
async def reset(dut: Any, run: Run) -> None:
    """A reset shorter than a period of XIN clears a busy chip, and no output stirs after it."""
    resting_high = {"phase1", "phase2", "head0"}
    with Rig(dut, run) as rig:
        await wait_us(1)  # No pin has changed yet, and still no output may be X.
        assert {output for output in OUTPUTS if rig[output]} == resting_high
        await rig.power_on(15)
        assert not rig["linuse"], "a reset that had no falling edge left the lamp's latch set"

        await rig.power_on(12, **dict.fromkeys(set(INPUTS) - {"sisel", "step", "wgate"}, True))
        await rig.host.seek(2, settle_ms=60)
        rig.set(wpsns=False, wgate=True)
        await wait_ms(1)
        assert all(rig[output] for output in ("smps", "hlps", "mtren", "erase", "linuse"))

        rig.set(reset=True)
        await wait_us(0.05)
        assert {output for output in OUTPUTS if rig[output]} == resting_high
        rig.set(**dict.fromkeys(INPUTS, False))
        await wait_us(0.05)
        rig.set(reset=False)
        start_ns = now_ns()
        await wait_ms(RESPONSE_MS)
        assert not [edge for edge in rig.outputs.edges if edge.time_ns >= start_ns]

        # Until its live bits are read, type 15 looks like type 12, which would show all three.
        await rig.hold_reset()
        start_ns = now_ns()
        await rig.power_on(15, ds=True, inuse=True)
        await rig.power_on(15, ds=False, ixsns=True)
        for output in ("ds_rdy", "linuse", "index"):
            assert not rig.outputs.times_ns(output, True, start_ns), f"{output} rose after reset"
