"""Each rule, just broken and just kept."""

import cocotb
import pytest

from drive.host import IMAGE, Host, rules_broken, spinning
from fluxbench.components.simtime import MS, US, after_ns
from fluxbench.drive import FloppyDrive, Timing


@cocotb.test()
async def steps_too_fast(dut):
    drive, host = await spinning(dut, None)
    await host.step(True, 3 * MS - 2 * US)
    await host.step(True, 2.98 * MS)
    drive.assert_no_violations()
    await host.step(True)
    with pytest.raises(AssertionError, match=r"step-rate at .* 2\.982 ms apart; .* needs 3 ms"):
        drive.assert_no_violations()
    assert drive.cylinder == 3


@cocotb.test()
async def the_shape_of_a_step(dut):
    drive, host = await spinning(dut, None)
    for setup_ns, rest_ns, hold_ns, rules in [
        (300, 200, 200, []),
        (200, 200, 200, ["step-pulse"]),
        (400, 100, 200, ["step-direction"]),
        (300, 200, 100, ["step-direction"]),
    ]:
        await host.set(setup_ns, step=True)
        await host.set(rest_ns, dir=True)
        await host.set(hold_ns, step=False)
        await host.set(3 * MS, dir=False)
        assert rules_broken(drive) == rules


@cocotb.test()
async def a_write_before_the_head_settles(dut):
    drive, host = await spinning(dut, None)
    for inward, wait_ms, rules in [
        (False, 1, []),
        (True, 15, []),
        (True, 14.9, ["write-before-settle"]),
    ]:
        await host.step(inward, wait_ms * MS)
        await host.set(wgate=True)
        await host.set(3 * MS, wgate=False)
        assert rules_broken(drive) == rules


@cocotb.test()
async def a_step_or_another_side_during_a_write(dut):
    drive, host = await spinning(dut, None)
    await host.set(wgate=True)
    await host.step(True)
    assert (rules_broken(drive), drive.cylinder) == (["write-while-stepping"], 0)
    await host.set(side=True)
    assert rules_broken(drive) == ["side-while-writing"]
    await host.set(side=False, wgate=False)
    await host.set(step=True)
    await host.set(wgate=True)
    assert rules_broken(drive) == ["write-while-stepping"]


@cocotb.test()
async def moving_on_too_soon_after_a_write(dut):
    drive, host = await spinning(dut, None, timing=Timing(after_write_us=650))
    await host.write(4 * US, 2)
    await host.set(600 * US, side=True)
    await host.step(True, 100 * US)
    await host.set(side=False)
    assert rules_broken(drive) == ["after-write"] * 2


@cocotb.test()
async def writes_that_cannot_happen_leave_the_disk(dut):
    drive, host = await spinning(dut)
    drive.rotate_to(20)
    disk = drive.disk
    disk.write_protected = True
    await host.write(3 * US, 30)
    assert rules_broken(drive) == ["write-protected"]
    disk.write_protected = False
    await host.set(ds=False)
    await host.write(3 * US, 30)
    assert rules_broken(drive) == []
    await host.set(ds=True, motor=False)
    await host.write(3 * US, 30)
    drive.eject()
    await host.write(3 * US, 30)
    motor, empty = drive.violations
    assert "motor off" in motor.message
    assert "no disk" in empty.message
    assert rules_broken(drive) == ["write-not-ready"] * 2
    disk.assert_matches(IMAGE)


@cocotb.test()
async def a_write_during_spin_up(dut):
    drive, host = await spinning(dut, None, timing=Timing(spin_up_ms=100))
    await host.set(100 * MS, wgate=True)
    await host.set(wgate=False)
    await host.set(wgate=True)
    assert rules_broken(drive) == ["write-not-ready"]


@cocotb.test()
async def the_head_must_be_loaded(dut):
    host = Host(dut)
    dut.hi_head_load.value = 0
    signals = {"head_load": "hi_head_load"}
    drive = FloppyDrive(dut, "fd", signals=signals, timing=Timing(head_load_ms=35))
    drive.insert(IMAGE)
    await host.set(ds=True, motor=True)
    assert not len(await host.listen(MS))
    await host.write(4 * US, 2)
    dut.hi_head_load.value = 1
    assert not len(await host.listen(34 * MS))
    await host.write(4 * US, 2)
    assert len(await host.listen(2 * MS)) > 150
    await host.write(4 * US, 2)
    assert rules_broken(drive) == ["write-not-ready", "write-before-settle"]


@cocotb.test()
async def a_glitch_of_no_length_is_no_step(dut):
    drive, host = await spinning(dut, None, signals={"step": "glitchy_n"}, start_cylinder=5)
    dut.odd_go.value = 1
    await host.set()
    assert (drive.cylinder, drive.violations) == (5, [])


@cocotb.test(expect_fail=True)
async def strict_fails_the_test(dut):
    _, host = await spinning(dut, None, strict=True)
    await host.step(True, US)
    await host.step(True, US)
    await after_ns(US)
