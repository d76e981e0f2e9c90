"""The outputs that follow pins within 200 ns, the disk-changed latch, and reset."""

from typing import Any

from fluxbench.benches.tc8600f.testbench import (
    INPUTS,
    OUTPUTS,
    RESPONSE_MS,
    TOP,
    Tc8600fTestbench,
    wait_ms,
    wait_us,
)
from fluxbench.components.simtime import now_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run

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
    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(14, ds=True, ixsns=True, tzsns=True)
        for line, output, state, asserted_row, released_row in _PATHS:
            tb.set(**{"wpsns": line != "wgate", line: True})
            for asserted in (False, True) * 4:
                await tb.shuffle_phase()
                delay_ns = await tb.delay_ns(output, state == asserted, **{line: asserted})
                run.measure(f"tc8600f.{asserted_row if asserted else released_row}", delay_ns)
            await wait_us(1)


@case(TOP, timeout_ms=50)
async def disk_changed(dut: Any, run: Run) -> None:
    async def expect(wanted: bool, when: str) -> None:
        await wait_ms(RESPONSE_MS)
        message = f"DISK CHANGED was {not wanted} {when}"
        run.check("tc8600f.disk_changed", tb["ds_rdy"] == wanted, message)

    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(3, disns=True)
        await tb.host.clear_disk_changed(100_000)
        await wait_us(1)
        tb.set(ds=True)
        await expect(True, "after reset and a DKCHR while deselected")
        await tb.host.clear_disk_changed(500)
        await expect(False, "after DKCHR")
        tb.set(disns=False)
        await expect(True, "with no disk")
        await tb.host.clear_disk_changed(100_000)
        await expect(True, "after DKCHR with no disk")
        tb.set(disns=True)
        await expect(True, "after a disk went in")
        tb.set(disns=False, dkchr=True)
        await wait_us(100)
        tb.set(disns=True)
        await expect(False, "after a disk went in under a steady DKCHR")
        await tb.power_on(3, dkchr=False)
        await expect(True, "after another reset")


@case(TOP, timeout_ms=100)
async def reset(dut: Any, run: Run) -> None:
    """A reset of 300 ns clears a busy chip, and no output changes after it."""
    resting_high = {"phase1", "phase2", "head0"}
    with Tc8600fTestbench(dut, run) as tb:
        await wait_us(1)  # No pin has changed yet, and still no output may be X.
        assert {output for output in OUTPUTS if tb[output]} == resting_high
        await tb.power_on(15)
        assert not tb["linuse"], "a reset that had no falling edge left the lamp's latch set"

        await tb.power_on(12, **dict.fromkeys(set(INPUTS) - {"sisel", "step", "wgate"}, True))
        await tb.host.seek(2, settle_ms=60)
        tb.set(wpsns=False, wgate=True)
        await wait_ms(1)
        assert all(tb[output] for output in ("smps", "hlps", "mtren", "erase", "linuse"))

        tb.set(reset=True)
        await wait_us(0.26)
        assert {output for output in OUTPUTS if tb[output]} == resting_high
        tb.set(**dict.fromkeys(INPUTS, False))
        await wait_us(0.04)
        tb.set(reset=False)
        start_ns = now_ns()
        await wait_ms(RESPONSE_MS)
        assert not [edge for edge in tb.outputs.edges if edge.time_ns >= start_ns]

        # Until its live bits are read, type 15 looks like type 12, which would show all three.
        await tb.hold_reset()
        start_ns = now_ns()
        await tb.power_on(15, ds=True, inuse=True)
        await tb.power_on(15, ds=False, ixsns=True)
        for output in ("ds_rdy", "linuse", "index"):
            assert not tb.outputs.times_ns(output, True, start_ns), f"{output} rose after reset"
