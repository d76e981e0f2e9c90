"""Ready, the spindle motor and auto-chucking."""

from typing import Any

from fluxbench.benches.tc8600f.testbench import RESPONSE_MS, TOP, Tc8600fTestbench, wait_ms
from fluxbench.components.simtime import MS, now_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.mechanism import Faults

_VALID_MS = 127
_SHORT_MS = 3


@case(TOP, cost_s=10, timeout_ms=2500)
async def ready_rules(dut: Any, run: Run) -> None:
    def expect(rule: str, wanted: bool, when: str) -> None:
        run.check(f"tc8600f.{rule}", tb["ready"] == wanted, f"READY was {not wanted} {when}")

    async def become_ready(*first_ms: float) -> None:
        await tb.index_pulses(*first_ms, _VALID_MS)
        expect("ready_on", False, "after one valid interval")
        await tb.index_pulses(_VALID_MS)
        expect("ready_on", True, "after two valid intervals")

    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(5, ds=True, disns=True, mtron=True)
        await become_ready(1)
        await tb.index_pulses(*[_SHORT_MS] * 4)
        expect("ready_off", True, "after four short intervals")
        await tb.index_pulses(_VALID_MS, *[_SHORT_MS] * 4)
        expect("ready_off", True, "after four more, which followed a valid one")
        await tb.index_pulses(_SHORT_MS)
        expect("ready_off", False, "after five short intervals")

        await become_ready()
        for selected in (False, True):
            row = "tc8600f.tIFH" if selected else "tc8600f.tIFL"
            await tb.shuffle_phase()
            run.measure(row, await tb.delay_ns("ready", selected, ds=selected))
        await wait_ms(240)
        expect("ready_off", False, "when no pulse came in time")

        await become_ready(1)
        tb.set(mtron=False)
        await wait_ms(RESPONSE_MS)
        expect("ready_off", False, "with the motor off")

        tb.set(mtron=True)
        await become_ready(1)
        tb.set(disns=False)
        await wait_ms(RESPONSE_MS)
        expect("ready_off", False, "with the disk out")


@case(TOP, cost_s=4, timeout_ms=1000)
async def chucking(dut: Any, run: Run) -> None:
    """In a type with the motor-off delay, which chucking must not start."""

    def expect_motor(wanted: bool, when: str) -> None:
        run.check("tc8600f.chucking", tb["mtren"] == wanted, f"MTREN was {not wanted} {when}")

    with Tc8600fTestbench(dut, run) as tb:
        await tb.power_on(0, disns=True)
        await wait_ms(RESPONSE_MS)
        expect_motor(False, "with a disk that was in before reset")
        for host_runs_it in (False, True, False):
            tb.set(mtron=host_runs_it, disns=False)
            await wait_ms(RESPONSE_MS)
            expect_motor(False, "with no disk")
            run.measure("tc8600f.tEA", await tb.delay_ns("mtren", True, disns=True) / MS)
            await tb.shuffle_phase()
            run.measure("tc8600f.tEE", await tb.delay_ns("mtren", False, disns=False) / MS)

        await wait_ms(1)
        mechanism = tb.fit_mechanism(rpm=360, spin_up_ms=50, start_degrees=340)
        mechanism.insert()
        start_ns = now_ns()
        ready_ns = await tb.outputs.until("ready", True, 500)
        expect_motor(True, "as the drive became ready")
        run.measure("tc8600f.tEB", await tb.delay_ns("mtren", False) / MS)
        await wait_ms(10)
        stops_ns = tb.outputs.times_ns("mtren", False, start_ns)
        run.check("tc8600f.chucking", min(stops_ns, default=0) > ready_ns, "it stopped early")
        expect_motor(False, "after chucking")


@case(
    TOP,
    variants={
        "slow": {"faults": Faults(spindle_speed=0.68)},
        "doubled": {"faults": Faults(index_pulses=2)},
        "stuck": {"faults": Faults(stuck_index=True)},
    },
    cost_s=4,
    timeout_ms=700,
    regression=True,
)
async def never_ready(dut: Any, run: Run, faults: Faults) -> None:
    """With a faulty spindle or index, chucking goes on and on."""
    with Tc8600fTestbench(dut, run) as tb:
        mechanism = tb.fit_mechanism(rpm=360, spin_up_ms=0, start_degrees=350)
        mechanism.set_faults(faults)
        await tb.power_on(1)
        mechanism.insert()
        assert not await tb.outputs.reaches("ready", True, 550)
        assert tb["mtren"]
