"""The rows about logic pins, through the socket that a drive uses."""

import itertools
from pathlib import Path
from typing import Any

import numpy as np

from fluxbench.benches.amplifiers.instruments import sine
from fluxbench.benches.amplifiers.testbench import AmplifierTestbench
from fluxbench.components.simtime import US
from fluxbench.runner.case import Top, case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import CORNERS, Ha16642

TOP = Top("ha16642_pins", (Path(__file__).with_name("ha16642_pins.v"),))
# The ends of both timing ranges, in ns, by the frequency that is read.
_RANGES_NS = {125e3: ((1300, 4000), (150, 1500)), 250e3: ((1300, 2000), (150, 750))}


async def _one_shots(tb: AmplifierTestbench, corner: str) -> None:
    for hz, (mm1_ends_ns, mm2_ends_ns) in _RANGES_NS.items():
        half_cycle_ns = 0.5e9 / hz
        phases_ns = []
        for mm1_ns, mm2_ns in itertools.product(mm1_ends_ns, mm2_ends_ns):
            part = Ha16642(mm1_ns=mm1_ns, mm2_ns=mm2_ns, corner=corner)
            await tb.plug(part, (sine(hz, 5e-3), None))
            await tb.drive(20)
            start_ns = await tb.drive(20.5 * half_cycle_ns / US)
            pulses_ns = tb.read_data.rises(start_ns)
            setting = f"MM1 {mm1_ns} ns and MM2 {mm2_ns} ns at {hz:g} Hz"
            even = len(pulses_ns) >= 20 and np.allclose(np.diff(pulses_ns), half_cycle_ns, 0.02)
            tb.run.check("ha16642.t1", even, f"{setting}: not a pulse for each peak")
            widths_ns = tb.read_data.widths("1", start_ns)
            right = len(widths_ns) and np.allclose(widths_ns, mm2_ns, 0.01)
            tb.run.check("ha16642.t2", right, f"{setting}: pulses of {widths_ns} ns")
            phases_ns += list((pulses_ns[:1] - mm1_ns) % half_cycle_ns)
        tb.run.check("ha16642.t1", np.ptp(phases_ns) < 40, "the delay does not follow MM1")


async def _common_driver(tb: AmplifierTestbench) -> None:
    for hs, gate in itertools.product((0, 1), (None, "wg_n", "eg_n")):
        await tb.drive(1, hs=hs, wg_n=gate != "wg_n", eg_n=gate != "eg_n")
        selected_v, other_v = (float(getattr(tb.dut, f"com{n}_v").value) for n in (1 - hs, hs))
        # The selected levels are typical figures; the band of 10 % round them is ours.
        typical_v, off_v = (11, 0.7) if gate else (2.7, 0.75)
        tb.run.check(
            "ha16642.common_driver",
            abs(selected_v / typical_v - 1) <= 0.1 and 0 <= other_v <= off_v,
            f"HS {hs}, gate {gate}: the selected COM is {selected_v} V, the other {other_v} V",
        )
        switched = int(tb.dut.rw_sw.value) == bool(gate)
        tb.run.check("ha16642.common_driver", switched, f"R/W SW is wrong with gate {gate}")
    await tb.drive(1, wg_n=1, eg_n=1)
    tb.writes.clear()


async def _current_switch(tb: AmplifierTestbench, corner: str) -> None:
    for low_ma, difference_ma in ((3, 1), (4, 5)):
        await tb.plug(Ha16642(low_ma=low_ma, difference_ma=difference_ma, corner=corner))
        await tb.drive(5, wg_n=0, its=0)
        await tb.drive(5, its=1)
        await tb.drive(1, wg_n=1)
        high, low = (level for level in tb.take_write().write_ma if level)
        holds = np.isclose(high / low, 1 + difference_ma / low_ma, 0.001)
        tb.run.check("ha16642.current_switch", holds, f"the levels are {high} and {low} mA")


async def _gates(tb: AmplifierTestbench) -> None:
    for side in (0, 1):
        await tb.drive(1, hs=1 - side)
        await tb.check_toggling("ha16642.gates", gate="wg_n", data="wd", side=side)
    for first, second in itertools.permutations(("wg_n", "eg_n")):
        opened = {gate: await tb.drive(5, **{gate: 0}) for gate in (first, second)}
        closed = {gate: await tb.drive(5, **{gate: 1}) for gate in (first, second)}
        current = tb.take_write()
        for gate, spans_ns in (("wg_n", current.write_spans_ns), ("eg_n", current.erase_spans_ns)):
            follows = spans_ns == [(opened[gate], closed[gate])]
            tb.run.check("ha16642.gates", follows, f"{gate} gave current during {spans_ns} ns")


async def _inhibit(tb: AmplifierTestbench) -> None:
    def check_flag(raised: bool) -> None:
        driven = max(float(tb.dut.com0_v.value), float(tb.dut.com1_v.value)) > 0.7
        holds = int(tb.dut.psm.value) == raised and driven != raised
        supplies = f"{tb.dut.vgg_v.value} V and {tb.dut.vcc2_v.value} V"
        tb.run.check("ha16642.inhibit", holds, f"PSM or a COM driver is wrong at {supplies}")

    for first, second in itertools.permutations(("vgg_v", "vcc2_v")):
        await tb.drive(1, vgg_v=0, vcc2_v=0)
        await tb.drive(5, wg_n=0, eg_n=0)
        check_flag(True)
        await tb.drive(5, **{first: Ha16642.PINS[first]})
        check_flag(True)
        up_ns = await tb.drive(5, **{second: Ha16642.PINS[second]})
        check_flag(False)
        down_ns = await tb.drive(5, **{first: 3})
        check_flag(True)
        await tb.drive(1, wg_n=1, eg_n=1)
        current = tb.take_write()
        holds = current.write_spans_ns == current.erase_spans_ns == [(up_ns, down_ns)]
        tb.run.check("ha16642.inhibit", holds, "current flowed without both supplies")


@case(TOP, cost_s=2, timeout_ms=20)
async def pins(dut: Any, run: Run) -> None:
    tb = AmplifierTestbench(dut, run, "rd_data")
    for corner in CORNERS:
        await _one_shots(tb, corner)
        await _current_switch(tb, corner)
        await _common_driver(tb)
        await _gates(tb)
        await _inhibit(tb)
