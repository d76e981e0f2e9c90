"""The TC8600F's board top. The tests run in order on one board, which is powered up only once."""

import cocotb
import numpy as np

from boards.wiring import PinLog, start_oscillator
from fluxbench.components.simtime import US, after_ns, now_ns

# Type 12 does not move the head at power-on. With the pins as below, it is selected, and has an
# unprotected disk.
INPUTS = {
    **dict.fromkeys(["reset_n", "hd_hm_n", "mtron_n", "hload_n", "wgate_n", "dkchr_n"], 1),
    **dict.fromkeys(["sisel_n", "dir_n", "step_n", "inuse_n", "wpsns_n", "tzsns_n"], 1),
    **dict.fromkeys(["twostep_artz", "ds_n", "disns_n", "ixsns"], 0),
}
GATED = ["dsout", "head0", "write", "linuse", "ds_rdy", "wp", "index", "track0", "ready"]
OUTPUTS = [*GATED, "erase", "hden", "smps", "mtren", "phase1", "phase2", "hlps", "swfil"]
# The datasheet's 200 ns, less 40 for the pads, the routes to them, and two level shifters.
MOST_DELAY_NS = 160
rng = np.random.default_rng(1)


async def pulse(pin, width_ns):
    pin.value = level = not pin.value
    await after_ns(width_ns)
    pin.value = not level


@cocotb.test()
async def powers_up_with_no_reset_and_writes_nothing_meanwhile(dut):
    for name, level in {**INPUTS, "fwsel": 12, "wgate_n": 0}.items():
        dut[name].value = level
    start_oscillator(dut)
    await after_ns(1)
    log = PinLog(dut, "write", "erase")
    assert dut.write.value == 0
    await after_ns(12 * US)
    assert dut.erase.value == 0
    dut.wgate_n.value = 1
    await after_ns(400 * US)
    assert all(level == "0" for *_, level in log.changes), log.changes
    assert all(dut[name].value.is_resolvable for name in OUTPUTS)
    assert (dut.dsout.value, dut.phase1.value, dut.phase2.value) == (1, 1, 1)


@cocotb.test()
async def no_spike_reaches_an_output(dut):
    start_oscillator(dut)
    log = PinLog(dut, *OUTPUTS)
    for name in INPUTS:
        for width_ns in (2, 50, *[100] * 10):
            await after_ns(rng.uniform(400, 600))
            await pulse(dut[name], width_ns)
    await after_ns(400 * US)  # By when a false step or write would have shown.
    assert not log.changes


@cocotb.test()
async def erases_on_time(dut):
    start_oscillator(dut)
    log, opened_ns = PinLog(dut, "erase"), now_ns()
    await pulse(dut.wgate_n, 100 * US)
    closed_ns = now_ns()
    await after_ns(950 * US)
    (rose_ns,), (fell_ns,) = log.times("erase", "1"), log.times("erase", "0")
    assert 300 * US <= rose_ns - opened_ns <= 328 * US
    assert 920 * US <= fell_ns - closed_ns <= 948 * US


@cocotb.test()
async def takes_a_ringing_step_once_with_dir_at_its_limits(dut):
    start_oscillator(dut)
    log = PinLog(dut, "phase1", "phase2")
    dut.step_n.value = 0
    await after_ns(300)
    dut.dir_n.value = 0
    await after_ns(200)
    for level in (1, 0, 1, 0, 1):
        dut.step_n.value = level
        await after_ns(25)
    await after_ns(75)
    dut.dir_n.value = 1
    await after_ns(270 * US)
    assert [change[1:] for change in log.changes] == [("phase1", "0")]  # One track inward.


@cocotb.test()
async def gated_outputs_follow_in_time(dut):
    start_oscillator(dut)
    paths = {
        "ds_n": "dsout",
        "sisel_n": "head0",
        "wpsns_n": "wp",
        "ixsns": "index",
        "wgate_n": "write",
        "reset_n": "dsout",
    }
    for pin, output in paths.items():
        log, sent_ns = PinLog(dut, output), []
        for _ in range(20):
            dut[pin].value = not dut[pin].value
            sent_ns.append(now_ns())
            await after_ns(rng.uniform(400, 600))
        delays_ns = np.array([time for time, *_ in log.stop().changes]) - sent_ns
        cocotb.log.info(f"{pin} to {output}: at most {delays_ns.max():.1f} ns")
        assert delays_ns.max() <= MOST_DELAY_NS
