"""Seeks, selects, ejects, resets and write gates in any order, against the datasheet's rules."""

from collections import Counter
from typing import Any

import cocotb
from cocotb.triggers import ReadOnly

from fluxbench.benches.tc8600f.drive_types import DriveType
from fluxbench.benches.tc8600f.pin_noise import ECHOING_OUTPUTS, PinNoise
from fluxbench.benches.tc8600f.reference_model import Level, Tc8600fReference
from fluxbench.benches.tc8600f.testbench import (
    INPUTS,
    RESPONSE_MS,
    TOP,
    Tc8600fTestbench,
    wait_ms,
    wait_us,
)
from fluxbench.components.host_monitor import Edge
from fluxbench.components.simtime import now_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run

_FILTER_TRACK = 44
_STEP_MS = RESPONSE_MS + 0.1
_SECOND_SHIFT_MS = 3


class _RandomTraffic:
    """Shuffles a fixed list of actions, so that every seed has every kind of action."""

    def __init__(self, tb: Tc8600fTestbench, noisy: bool) -> None:
        self._noise = PinNoise(tb.pins, tb.run)
        if noisy:
            tb.may_glitch += ECHOING_OUTPUTS
            self._noise.start_random(tb.inputs)
        self._tb, self._host, self._rng = tb, tb.host, tb.run.rng
        self._mechanism = tb.fit_mechanism(
            start_track=int(self._rng.integers(0, 84)),
            rpm=360,
            move_ms=1,
            spin_up_ms=30,
            spin_down_ms=100,
            speed_error_percent=self._rng.uniform(-1.5, 1.5),
        )
        self._inputs = tb.inputs
        self._reference: Tc8600fReference | None = None
        self._inputs.add_callback(self._see)
        tb.outputs.add_callback(self._see_output)
        self.compared: Counter[str] = Counter()

    async def send(self, rounds: int) -> None:
        actions = [
            *[self._reset] * 2,
            *[self._spin_up] * 1,
            *[self._cross_the_disk] * 1,
            *[self._rest] * 2,
            *[self._swap_disk] * 5,
            *[self._seek] * 10,
            *[self._write] * 12,
            *[self._change_a_line] * 60,
        ] * rounds
        await self._reset()
        for choice in self._rng.permutation(len(actions)):
            await actions[choice]()
            await wait_ms(self._rng.choice([0.05, 0.4, 2, 2]) * self._rng.uniform(1, 1.5))
            await self._compare()

    @property
    def reference(self) -> Tc8600fReference:
        assert self._reference is not None
        return self._reference

    def _see(self, edge: Edge) -> None:
        if self._reference and edge.line != "reset":
            self._reference.see(edge)

    def _see_output(self, edge: Edge) -> None:
        if edge.line == "mtren":
            self._see(edge)
        cocotb.start_soon(self._check_edge(edge))

    def _chance(self, share: float) -> bool:
        return bool(self._rng.random() < share)

    def _expected(self) -> dict[str, Level]:
        levels, track = self.reference.expected(now_ns()), self.reference.track
        if track is not None:
            levels["track0"] = track == 0 and self._inputs.asserted("ds")
            levels["swfil"] = track >= _FILTER_TRACK
        return levels

    def _require(self, output: str, seen: Level, wanted: Level) -> None:
        if wanted is not None and not self._noise.echoes_on(output):
            where = f"type {self.reference.kind.number} at {now_ns():.0f} ns"
            assert seen == wanted, f"{output} is {seen} in {where}"
            self.compared[output] += 1

    async def _check_edge(self, edge: Edge) -> None:
        """One edge of a glitch disagrees with the reference, however soon the other follows."""
        await ReadOnly()  # By then the reference has seen the input that caused it.
        if self._reference:
            self._require(edge.line, edge.asserted, self._expected().get(edge.line))

    async def _compare(self) -> None:
        await wait_us(0.2)
        track = self._mechanism.track
        assert self.reference.track in (None, track), (
            f"the head is on {track}, not {self.reference.track}"
        )
        for output, level in self._expected().items():
            self._require(output, self._tb[output], level)

    async def _reset(self) -> None:
        """Then home the head, as a host does, unless the chip has done it."""
        kind, option = DriveType(int(self._rng.integers(16))), self._chance(0.6)
        self._reference = None
        await self._tb.hold_reset()
        inputs = {line: self._inputs.asserted(line) for line in INPUTS}
        self._tb.pins.fwsel.value = kind.number
        self._tb.pins.twostep_artz.value = option
        await wait_us(1)
        self._reference = Tc8600fReference(kind, option, inputs, now_ns())
        self._tb.set(reset=False)
        await self._tb.until_still()
        await self._compare()
        if not self.reference.limited:
            await self._free_to_step()
            await self._host.recalibrate(self._tb.outputs, step_ms=self._step_ms, settle_ms=0)
        self.reference.track = 0

    @property
    def _step_ms(self) -> float:
        return _STEP_MS + _SECOND_SHIFT_MS * (self.reference.tracks_a_step - 1)

    async def _free_to_step(self) -> None:
        self._host.write_gate(False)
        await wait_us(50)
        self._host.select()
        await wait_us(50)

    async def _step_to(self, goal: int) -> None:
        """Only a chip with the seek limit is asked to go past the ends."""
        if not self.reference.limited:
            goal = min(max(goal, 0), 83)
        tracks = goal - self._mechanism.track
        for _ in range(abs(tracks) // self.reference.tracks_a_step):
            await self._host.seek(1 if tracks > 0 else -1, step_ms=self._step_ms, settle_ms=0)
            await self._compare()

    async def _seek(self) -> None:
        if self._chance(0.7):
            await self._free_to_step()
        await self._step_to(self._mechanism.track + int(self._rng.integers(-8, 9)))

    async def _cross_the_disk(self) -> None:
        await self._free_to_step()
        await self._step_to(int(self._rng.choice([46, 86])) if self._mechanism.track < 44 else -3)

    async def _spin_up(self) -> None:
        await self._free_to_step()
        self._host.motor()
        if not self._inputs.asserted("disns"):
            await wait_us(50)
            self._mechanism.insert()
        await self._tb.outputs.until("ready", True, 800)
        await wait_ms(4)

    async def _rest(self) -> None:
        for _ in range(7):
            await wait_ms(10)
            await self._compare()

    async def _swap_disk(self) -> None:
        if self._inputs.asserted("disns"):
            self._mechanism.eject()
        else:
            self._mechanism.insert(write_protected=self._chance(0.4))

    async def _write(self) -> None:
        for on in (True, False) * int(self._rng.integers(1, 4)):
            self._host.write_gate(on)
            for _ in range(3):
                await wait_us(self._rng.uniform(10, 250))
                await self._compare()

    async def _change_a_line(self) -> None:
        """Each is biased toward the state in which the drive does more."""
        host, chance = self._host, self._chance
        match self._rng.integers(8):
            case 0:
                host.select(chance(0.7))
            case 1:
                host.motor(chance(0.7))
            case 2:
                host.head_load(chance(0.6))
            case 3:
                self._tb.set(hd_hm=chance(0.3))
            case 4:
                host.in_use(chance(0.5))
            case 5:
                host.side(int(chance(0.5)))
            case 6:
                host.write_gate(chance(0.4))
            case _:
                await host.clear_disk_changed()


async def _send_traffic(dut: Any, run: Run, rounds: int, noisy: bool = False) -> None:
    with Tc8600fTestbench(dut, run) as tb:
        traffic = _RandomTraffic(tb, noisy)
        await traffic.send(rounds)
    unchecked = {"erase", "ready", "mtren", "hden", "track0", "swfil"} - set(traffic.compared)
    assert not unchecked, f"never compared: {unchecked}"


@case(TOP, cost_s=9, timeout_ms=5000)
async def random_traffic(dut: Any, run: Run) -> None:
    await _send_traffic(dut, run, rounds=1)


@case(TOP, cost_s=30, timeout_ms=20_000, regression=True)
async def long_random_traffic(dut: Any, run: Run) -> None:
    await _send_traffic(dut, run, rounds=4)


@case(TOP, cost_s=15, timeout_ms=10_000, regression=True)
async def noisy_random_traffic(dut: Any, run: Run) -> None:
    await _send_traffic(dut, run, rounds=2, noisy=True)
