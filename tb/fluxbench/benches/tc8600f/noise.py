"""Spikes and ringing of up to 100 ns, which must leave no lasting effect."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from fluxbench.benches.tc8600f.coverage import NOISY_PINS
from fluxbench.benches.tc8600f.drive_types import ERASE_TOLERANCE_US, DriveType
from fluxbench.benches.tc8600f.pin_noise import (
    ECHOES,
    ECHOING_OUTPUTS,
    LONGEST_SPIKE_NS,
    Burst,
    PinNoise,
)
from fluxbench.benches.tc8600f.testbench import (
    INPUTS,
    INWARD,
    OUTPUTS,
    OUTWARD,
    RESPONSE_MS,
    TOP,
    Tc8600fTestbench,
    top,
    wait_ms,
    wait_us,
)
from fluxbench.benches.tc8600f.writing import erase_delays_us
from fluxbench.components.simtime import MS, US, now_ns, until_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run

Toggles = dict[str, list[float]]
"""The times at which each line changes, in ns from the trailing edge of a step."""

# The trains outlast a cycle of the slow clock, and the first can cover every edge of XIN.
_BURSTS = (Burst(1, LONGEST_SPIKE_NS, 25), Burst(70, LONGEST_SPIKE_NS, 25), Burst(5, 100, 1900))
_RINGING = Burst(5, 20, 20)
# A drive type, and the lines that are asserted. A real pulse on any pin acts in one of these.
_STATES = (
    (13, ("wgate", "inuse", "disns", "hload")),
    (3, ("ds", "mtron", "disns")),
    (12, ("ds", "wgate", "wpsns", "mtron", "disns", "hd_hm", "tzsns", "step")),
    (12, ("ds", "wgate", "mtron", "ixsns")),
)


@case(TOP, cost_s=4, timeout_ms=200)
async def spikes(dut: Any, run: Run) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        await _check_spikes(tb)


@case(TOP, cost_s=3, timeout_ms=200)
async def noisy_step(dut: Any, run: Run) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        await _check_steps(tb, rounds=50)


@case(
    variants={
        # The slowest clock that is filtered, the fastest that is not divided, and two that are.
        f"{hz / 1e6:g}MHz": {"top": top(CLOCK_HZ=hz, XIN_HZ=hz)}
        for hz in (2_500_000, 4_900_000, 12_000_000, 25_000_000)
    },
    cost_s=3,
    timeout_ms=200,
    regression=True,
)
async def noise_at_board_clock(dut: Any, run: Run) -> None:
    """The filters' clock may be slower than 4 MHz, so a noisy step is given more time."""
    with Tc8600fTestbench(dut, run) as tb:
        await _check_spikes(tb, phases=1)
        await _check_steps(tb, rounds=15, step_ns=801, setup_ns=300)


@case(TOP, cost_s=2, timeout_ms=400)
async def noisy_index(dut: Any, run: Run) -> None:
    """One pulse too many would make an interval short, and READY would not come."""
    with Tc8600fTestbench(dut, run) as tb:
        noise = PinNoise(tb.pins, run)
        tb.may_glitch.append("index")
        await tb.power_on(1, disns=True, mtron=True)
        start_ns = now_ns()
        for pulse in range(3):
            await until_ns(start_ns + pulse * 127 * MS)
            for level in (True, False):
                tb.set(ixsns=level)
                for burst in (_RINGING, *_BURSTS):
                    await noise.send(burst, "ixsns")
                    await tb.shuffle_phase()
            await wait_ms(RESPONSE_MS)
            message = f"READY was {tb['ready']} after {pulse + 1} noisy pulses"
            run.check("tc8600f.noisy_index", tb["ready"] == (pulse == 2), message)
        await tb.hold_reset()
        assert not tb["ready"]


async def _check_spikes(tb: Tc8600fTestbench, phases: int = 3) -> None:
    noise = PinNoise(tb.pins, tb.run)
    tb.may_glitch += ECHOING_OUTPUTS
    for drive_type, asserted in _STATES:
        await tb.power_on(
            drive_type, **{line: line in asserted for line in INPUTS} | {"step": False}
        )
        tb.set(step="step" in asserted)
        await wait_ms(0.5)
        for line in NOISY_PINS:
            before, first_edge = [tb[output] for output in OUTPUTS], len(tb.outputs.edges)
            first_ns = tb.run.rng.uniform(0, 250)
            for burst, phase in product(_BURSTS, range(phases)):
                await tb.meet_xin(first_ns + phase * 250 / phases)
                await noise.send(burst, line)
            await wait_us(DriveType(drive_type).erase_on_us + ERASE_TOLERANCE_US)
            changed = {edge.line for edge in tb.outputs.edges[first_edge:]}
            lasting = {out for out, level in zip(OUTPUTS, before, strict=True) if tb[out] != level}
            wrong = sorted(changed - set(ECHOES.get(line, ())) | lasting)
            message = f"type {drive_type} with {asserted}: spikes on {line} changed {wrong}"
            tb.run.check("tc8600f.spikes", not wrong, message)
    await _check_latched_pins(tb, noise)


async def _check_latched_pins(tb: Tc8600fTestbench, noise: PinNoise) -> None:
    """The straps and the lamp's latch read their pins at one instant, which a train covers."""
    row, train = "tc8600f.spikes", Burst(100, LONGEST_SPIKE_NS, 5)
    await tb.power_on(14, **dict.fromkeys(INPUTS, False) | {"ds": True})
    for option in (False, True):
        await tb.hold_reset()
        tb.pins.twostep_artz.value = option
        await wait_us(1)
        tb.set(reset=False)
        await noise.send(train, "fwsel2", "fwsel3", "twostep_artz")
        await wait_us(50)
        shifts = await tb.shifts_from_step(True, 3.1)
        on_us, _ = await erase_delays_us(tb)
        right = abs(on_us - DriveType(14).erase_on_us) <= ERASE_TOLERANCE_US
        tb.run.check(row, right and len(shifts) == 1 + option, "spikes changed the straps")

    await tb.power_on(15, ds=False)
    for in_use in (True, False) * 2:
        tb.set(inuse=in_use, ds=False)
        await tb.shuffle_phase()
        noise.start(train, "inuse")
        await wait_us(2)
        tb.set(ds=True)
        await wait_us(20)
        tb.run.check(row, tb["linuse"] == in_use, "the lamp latched a spike on -INUSE")


async def _check_steps(
    tb: Tc8600fTestbench, rounds: int, step_ns: float = 500, setup_ns: float = 200
) -> None:
    rng = tb.run.rng
    tb.may_glitch += ECHOING_OUTPUTS
    await tb.power_on(12, **dict.fromkeys(INPUTS, False))
    for _ in range(rounds):
        for name, toggles in _noisy_steps(rng, step_ns, setup_ns):
            inward, selected = bool(rng.integers(2)), rng.random() < 0.8
            levels = {"step": False, "dir": not inward, "ds": selected, "wgate": False}
            tb.set(**levels)
            tb.shifts.clear()
            edge_ns = now_ns() + rng.uniform(2 * US, 10 * US)
            for time_ns, line in sorted((t, pin) for pin in toggles for t in toggles[pin]):
                await until_ns(edge_ns + time_ns)
                levels[line] = not levels[line]
                tb.set(**{line: levels[line]})
            await wait_us(40)
            right = tb.directions == [INWARD if inward else OUTWARD] * selected
            tb.run.check("tc8600f.noisy_step", right, f"{name} gave the shifts {tb.directions}")


def _noisy_steps(
    rng: np.random.Generator, step_ns: float, setup_ns: float
) -> Iterator[tuple[str, Toggles]]:
    def train(start_ns: float, edges: int, longest_ns: float = LONGEST_SPIKE_NS) -> list[float]:
        return list(start_ns + np.cumsum(rng.uniform(1, longest_ns, edges)))

    def spike(earliest_ns: float, latest_ns: float) -> list[float]:
        start_ns = rng.uniform(earliest_ns, latest_ns)
        return [start_ns, start_ns + rng.choice([LONGEST_SPIKE_NS, rng.uniform(1, 100)])]

    # DIR is right only from its set-up time before the edge to 200 ns after it.
    step, tight = [-step_ns, 0.0], [-setup_ns, 200.0]
    ringing = {
        "step": [*step, *train(-step_ns, 4, 25), *train(0, 4, 25)],
        "dir": [*tight, *train(-setup_ns, 4, 25), *train(200, 4, 25)],
    }
    yield "100 ns of ringing after every edge", ringing
    yield "long ringing after the step", {"step": [*step, *train(0, 12)], "dir": tight}
    yield "a spike after the step", {"step": [*step, *spike(0, 500)], "dir": tight}
    for early_ns, late_ns in [(100 - setup_ns, 200), (-setup_ns, 100)]:
        yield "a spike that joins an edge of DIR", {"step": step, "dir": [early_ns, late_ns]}

    # A spike near the edge can hide the last change of DIR, so now that comes as the step begins.
    early = [-step_ns, 200.0]
    yield "a spike in the step", {"step": [*step, *spike(-step_ns - 100, 0)], "dir": early}
    yield "a spike on DIR", {"step": step, "dir": [*early, *spike(-step_ns, 200)]}
    yield "a train on DIR", {"step": step, "dir": [*early, *train(-250, 12)]}
    for line in ("ds", "wgate"):
        yield f"a train on {line}", {"step": step, "dir": early, line: train(-300, 10)}
