"""All sixteen types against their tables, and which straps are read once."""

from collections.abc import Callable
from typing import Any

import cocotb

from fluxbench.benches.tc8600f.drive_types import ERASE_TOLERANCE_US, LONGEST_INDEX_MS, DriveType
from fluxbench.benches.tc8600f.testbench import (
    INWARD,
    OUTWARD,
    RESPONSE_MS,
    TOP,
    Tc8600fTestbench,
    top,
    wait_ms,
    wait_us,
)
from fluxbench.benches.tc8600f.writing import erase_delays_us
from fluxbench.components.simtime import MS, until_ns
from fluxbench.runner.case import case
from fluxbench.runner.run import Run

_TYPES_A_CASE = 4
_WINDOW_MARGIN_MS = 2

Expect = Callable[[str, object, object], None]


@case(
    top(SOCKETS=_TYPES_A_CASE),
    variants={f"{first}to{first + 3}": {"first": first} for first in (0, 4, 8, 12)},
    cost_s=14,
    timeout_ms=1000,
)
async def types(dut: Any, run: Run, first: int) -> None:
    tasks = [
        cocotb.start_soon(
            _check_type(Tc8600fTestbench(dut, run, socket), DriveType(first + socket))
        )
        for socket in range(_TYPES_A_CASE)
    ]
    for task in tasks:
        await task


async def _check_type(tb: Tc8600fTestbench, kind: DriveType) -> None:
    row = f"tc8600f.type{kind.number}"

    def expect(what: str, seen: object, wanted: object) -> None:
        tb.run.check(f"{row}.options", seen == wanted, f"{what} was {seen}, not {wanted}")

    with tb:
        for option in (True, False):
            await _check_pin_44(tb, kind, option, expect)
        for _ in range(8):
            on_us, off_us = await erase_delays_us(tb)
            tb.run.measure(f"{row}.erase_on", on_us)
            tb.run.measure(f"{row}.erase_off", off_us)
        await _check_lamp(tb, kind, expect)
        await _check_pin_33(tb, kind, expect)
        await _check_ready(tb, kind, expect)
        tb.set(mtron=False)
        await wait_ms(2 * RESPONSE_MS)
        expect("MTREN after motor off", tb["mtren"], kind.motor_off_delay)


async def _check_pin_44(
    tb: Tc8600fTestbench, kind: DriveType, option: bool, expect: Expect
) -> None:
    """The sensor clears after one shift, and comes back after the next."""
    await tb.power_on(kind.number, option=option, ds=True, tzsns=True, disns=True)
    await wait_ms(4)
    tb.set(tzsns=False)
    await wait_ms(18)
    tb.set(tzsns=True)
    await wait_ms(0.3)
    moves = [] if kind.offers_two_step else [INWARD, OUTWARD] if option else [INWARD]
    expect(f"the power-on moves with pin 44 {option:d}", tb.directions, moves)
    shifts = [INWARD] * (2 if kind.offers_two_step and option else 1)
    expect(f"a step with pin 44 {option:d}", await tb.shifts_from_step(True, 3.1), shifts)


async def _check_lamp(tb: Tc8600fTestbench, kind: DriveType, expect: Expect) -> None:
    script = [  # select, in use, and the lamp if it is latched as the drive is selected
        (False, False, False),
        (False, True, False),
        (True, True, True),
        (True, False, True),
        (False, False, True),
        (True, False, False),
        (True, True, False),
        (False, True, False),
    ]
    for selected, in_use, latched in script:
        tb.set(ds=selected, inuse=in_use)
        await wait_us(50)
        expect("LINUSE", tb["linuse"], latched if kind.latched_in_use else in_use)


async def _check_pin_33(tb: Tc8600fTestbench, kind: DriveType, expect: Expect) -> None:
    expect("pin 33 when deselected", tb["ds_rdy"], False)
    tb.set(ds=True)
    await wait_us(1)
    expect("pin 33 after reset", tb["ds_rdy"], kind.pin_33(changed=True, ready=False))
    await tb.host.clear_disk_changed()
    await wait_us(100)
    expect("pin 33 after DKCHR", tb["ds_rdy"], kind.pin_33(changed=False, ready=False))


async def _check_ready(tb: Tc8600fTestbench, kind: DriveType, expect: Expect) -> None:
    """One interval just outside each edge of the window, and one just inside."""

    def expect_ready(when: str, wanted: bool) -> None:
        expect(f"READY {when}", tb["ready"], wanted)
        message = f"type {kind.number}: READY was {not wanted} {when}"
        tb.run.check("tc8600f.ready_window", tb["ready"] == wanted, message)

    short_ms, long_ms = kind.shortest_index_ms, LONGEST_INDEX_MS
    tb.set(mtron=True)
    pulse_ns = await tb.index_pulses(2, short_ms - _WINDOW_MARGIN_MS, short_ms + _WINDOW_MARGIN_MS)
    expect_ready("after a short interval and a valid one", False)
    pulse_ns = await tb.index_pulses(long_ms - _WINDOW_MARGIN_MS, since_ns=pulse_ns)
    expect_ready("after two valid intervals", True)
    expect("pin 33 when ready", tb["ds_rdy"], kind.pin_33(changed=False, ready=True))

    tb.set(ds=False)
    await wait_us(1)
    expect("READY when deselected", tb["ready"], kind.radial)
    expect("pin 33 when ready and deselected", tb["ds_rdy"], False)
    tb.set(ds=True)
    await until_ns(pulse_ns + (long_ms - _WINDOW_MARGIN_MS) * MS)
    expect_ready("just before the window closed", True)
    await until_ns(pulse_ns + (long_ms + _WINDOW_MARGIN_MS) * MS)
    expect_ready("just after the window closed", False)

    tb.set(ds=False)
    await wait_us(1)
    tb.set(ixsns=True)
    await wait_us(1)
    expect("INDEX when deselected", tb["index"], kind.radial)


@case(TOP, timeout_ms=100)
async def straps(dut: Any, run: Run) -> None:
    """The erase delays tell the types apart, and the shifts of a step show pin 44."""
    with Tc8600fTestbench(dut, run) as tb:
        for at_reset, later in [(1, 9), (9, 1), (8, 12), (12, 8), (8, 9), (8, 10), (11, 4)]:
            await tb.power_on(at_reset, ds=True)
            tb.pins.fwsel.value = later
            await wait_ms(RESPONSE_MS)
            kind = DriveType(at_reset & 0b1100 | later & 0b0011)
            on_us, off_us = await erase_delays_us(tb)
            error_us = max(abs(on_us - kind.erase_on_us), abs(off_us - kind.erase_off_us))
            message = f"FWSEL {at_reset:04b} then {later:04b} did not give type {kind.number}"
            run.check("tc8600f.fwsel", error_us <= ERASE_TOLERANCE_US, message)

        for option in (False, True):
            await tb.power_on(12, option=option)
            tb.pins.twostep_artz.value = not option
            await wait_ms(RESPONSE_MS)
            shifts = await tb.shifts_from_step(True, 3.1)
            run.check("tc8600f.fwsel", len(shifts) == 1 + option, "pin 44 was read after reset")
