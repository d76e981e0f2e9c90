"""The head-load solenoid."""

from itertools import product
from typing import Any

from fluxbench.benches.tc8600f.testbench import RESPONSE_MS, TOP, Tc8600fTestbench, wait_ms
from fluxbench.components.simtime import MS, now_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run

# What -HLOAD and -HD/HM are wired to, and which host lines must then be asserted besides MOTOR ON.
_WIRINGS = (
    ("load", "high", ("load", "select")),
    ("load", "load", ("load",)),
    ("low", "high", ("select",)),
    ("high", "select", ("select",)),
    ("high", "low", ()),
    ("low", "low", ()),
)


@case(TOP, cost_s=3, timeout_ms=500)
async def head_load(dut: Any, run: Run) -> None:
    row = "tc8600f.head_load"
    with Tc8600fTestbench(dut, run) as tb:
        for (hload, hd_hm, needs), load, select in product(_WIRINGS, (False, True), (False, True)):
            lines = {"load": load, "select": select, "low": True, "high": False}
            wanted = all(lines[name] for name in needs)
            wiring = f"-HLOAD on {hload} and -HD/HM on {hd_hm}, load {load}, select {select}"
            await tb.power_on(0, ds=select, hload=lines[hload], hd_hm=lines[hd_hm], mtron=False)
            for motor, disk in [(True, False), (True, True), (False, True)]:
                tb.set(mtron=motor, disns=disk)
                await wait_ms(RESPONSE_MS)
                right = tb["hden"] == (wanted and motor and disk)
                run.check(row, right, f"{wiring}, motor {motor}, disk {disk}: HDEN {tb['hden']}")

        for cause in ("disns", "mtron"):
            tb.set(hd_hm=False, hload=True, ds=True, mtron=True, disns=True)
            await wait_ms(RESPONSE_MS)
            start_ns = now_ns()
            tb.set(ds=False)
            await wait_ms(5)
            held = not tb.outputs.times_ns("hden", False, start_ns)
            run.check(row, held, "the head unloaded as soon as the drive was deselected")
            run.measure("tc8600f.tFD", await tb.delay_ns("hden", False, **{cause: False}) / MS)
            tb.set(**{cause: True})
            await wait_ms(RESPONSE_MS)
            run.check(row, not tb["hden"], "the unload delay loaded the head again")
