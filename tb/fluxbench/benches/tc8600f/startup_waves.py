"""A drive from power-on to its first seek, kept as waves."""

from typing import Any

import cocotb

from fluxbench.benches.tc8600f import diagrams
from fluxbench.benches.tc8600f.testbench import TOP, Tc8600fTestbench, wait_ms
from fluxbench.components.host_monitor import HostMonitor
from fluxbench.components.simtime import now_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxbench.runner.waves import Trace, Waves
from fluxmodels.mechanism import Mechanism

_SCOPE = "tc8600f_bench.socket[0]"


def _pins(*names: str) -> list[Trace]:
    return [Trace(f"{_SCOPE}.{name}", name) for name in names]


_WAVES = Waves(
    "tc8600f",
    {
        "From the host": _pins(
            "reset_n", "ds_n", "mtron_n", "hload_n", "dir_n", "step_n", "wgate_n"
        ),
        "To the host": _pins("track0", "index", "ready", "ds_rdy"),
        "Stepper": [
            *_pins("phase1", "phase2", "smps", "tzsns_n", "swfil"),
            Trace(f"{_SCOPE}.head_track", "head (track)", analog=True),
        ],
        "Spindle": [
            *_pins("disns_n", "mtren", "ixsns"),
            Trace(f"{_SCOPE}.spindle_rpm", "speed (rpm)", analog=True),
        ],
        "Head": _pins("hden", "hlps", "write", "erase"),
    },
    window_ms=(0, 1120),
    diagrams=(diagrams.STEP, diagrams.ERASE),
)


async def _trace(pins: Any, model: Mechanism) -> None:
    while True:
        pins.head_track.value = float(model.stepper.position_tracks(now_ns()))
        pins.spindle_rpm.value = float(model.spindle.rpm(now_ns()))
        await wait_ms(1)


@case(TOP, cost_s=6, timeout_ms=1200, waves=_WAVES)
async def story(dut: Any, run: Run) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        host, cable = tb.host, HostMonitor(tb.pins)
        mechanism = tb.fit_mechanism(start_track=-2, start_degrees=340)
        cocotb.start_soon(_trace(tb.pins, mechanism.model))
        await wait_ms(5)
        await tb.power_on(5, option=True)
        host.select()
        await tb.until_still()
        assert cable.asserted("track0")
        assert mechanism.track == 0

        mechanism.insert()
        host.motor()
        host.head_load()
        await host.seek(10)
        assert await host.recalibrate(cable) == 10
        await cable.until("ready", True, 700)
        await host.clear_disk_changed()
        await host.seek(48)
        assert (mechanism.track, tb["swfil"], cable.asserted("track0")) == (48, True, False)
        assert mechanism.model.stepper.settled(now_ns())
        assert mechanism.model.head_on_disk(now_ns())

        host.write_gate()
        await wait_ms(2)
        host.write_gate(False)
        await tb.outputs.until("smps", True, 60)
        await wait_ms(5)
