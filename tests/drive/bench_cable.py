"""Attaching, and the status lines."""

import sys

import cocotb
import pytest

from drive.host import HOST_LINES, IMAGE, Host, rules_broken, spinning, timers_armed
from fluxbench.components.simtime import MS, US, after_ns
from fluxbench.drive import Disk, FloppyDrive, Timing
from fluxmodels.errors import InputError

STATUS = ("index", "track0", "wp", "ready", "dskchg")


@cocotb.test()
async def floating_lines_are_released(dut):
    drive = FloppyDrive(dut, "fd")
    drive.insert(IMAGE)
    await after_ns(10 * US)
    host = Host(dut, lines=())
    assert host.sees(*STATUS, "rdata") == ()
    dut.fd_step_n.value = dut.fd_wgate_n.value = "X"
    await host.set(ds=True, motor=True)
    await host.set(step=False, wgate=False)
    assert host.sees(*STATUS) == ("track0", "ready", "dskchg")
    assert (drive.cylinder, drive.violations) == (0, [])


@cocotb.test()
async def names_without_a_marker_are_active_high(dut):
    drive = FloppyDrive(dut, "hi_", start_cylinder=1)
    drive.insert(IMAGE)
    dut.hi_drive_select.value = dut.hi_motor_on.value = dut.hi_step.value = 1
    await after_ns(US)
    assert dut.hi_trk00.value == 0
    dut.hi_step.value = 0
    await after_ns(US)
    assert (drive.cylinder, dut.hi_trk00.value) == (0, 1)


@cocotb.test()
async def polarity_can_be_overridden(dut):
    for pin in (dut.hi_drive_select, dut.hi_motor_on, dut.hi_step, dut.hi_write_gate):
        pin.value = 1
    wrong = FloppyDrive(dut, "hi")
    await after_ns(US)
    assert "active_low=True" in wrong.violations[0].message
    wrong.detach()
    FloppyDrive(dut, "hi", active_low=True, active_high=["index"])
    dut.hi_drive_select.value = 0
    await after_ns(US)
    assert (dut.hi_trk00.value, dut.hi_index.value, dut.hi_read_data.value) == (0, 0, 1)


@cocotb.test()
async def other_spellings_need_no_prefix_and_leave_the_bus_alone(dut):
    drive = FloppyDrive(dut)
    dut.nDS0.value = dut.nMOTOR.value = dut.o_dir_n.value = dut.step_no.value = 0
    await after_ns(US)
    assert (dut.tr00_ni.value, dut.i_index_n.value, dut.rdata_l.value) == (0, 1, 1)
    dut.step_no.value = 1
    await after_ns(US)
    assert drive.cylinder == 1
    assert (dut.ready.value, dut.rd_n.value) == ("Z", "Z")


@cocotb.test()
async def lines_can_be_mapped_or_left_out(dut):
    absent = dict.fromkeys(["select", "motor", "side", "write_gate", "write_data", "index"])
    mapped = {"step": "pins[2]", "direction": "odd_pins[0]", "read_data": dut.odd_flux_n}
    drive = FloppyDrive(dut, "odd", signals=absent | mapped | {"track0": "fd_track0_n"})
    drive.insert(IMAGE)
    assert len(await Host(dut, "odd", ()).listen(100 * US, "flux")) > 15
    assert dut.fd_track0_n.value == 0
    for pins in (0b0001, 0b0101, 0b0001):
        dut.odd_pins.value = pins
        await after_ns(US)
    assert (drive.cylinder, dut.fd_track0_n.value) == (1, 1)


@cocotb.test()
async def mistakes_are_named(dut):
    for prefix, settings, words in [
        ("odd", {}, r"no signal for select .*odd_step_n.*Its signals: odd_flux_n, odd_go"),
        ("floppy", {}, r"Is the prefix 'fd' or 'hi' or 'two'\?"),
        ("fd", {"unit": 1}, r"no signal for select \(such as fd_ds1_n"),
        ("fd", {"signals": {"ready": "fd_redy_n"}}, r"'fd_redy_n' for the ready .*'fd_ready_n'"),
        ("fd", {"signals": {"stepp": "x"}}, "no line 'stepp'; the lines are select,"),
        ("fd", {"signals": {"step": "wdata"}}, r"8 bit\(s\); name one"),
        ("fd", {"signals": {"step": 3}}, "needs a signal or its name"),
        ("fd", {"active_low": ["step"], "active_high": ["step"]}, "step cannot be both"),
        ("fd", {"amplifier": "lm741"}, "lm741.*bh6626fs"),
        ("fd", {"jitter_ns": -1}, "jitter_ns"),
        ("fd", {"rpm": 45}, "300 or 360"),
        ("hi", {"low_density_rpm": 300}, "needs a density line"),
    ]:
        with pytest.raises(InputError, match=words):
            FloppyDrive(dut, prefix, **settings)


@cocotb.test()
async def steps_move_the_head_between_its_stops(dut):
    drive, host = await spinning(dut, None, timing=Timing(step_ms=0, settle_ms=0))
    await host.step(False, US)
    assert (drive.cylinder, host.sees("track0")) == (0, ("track0",))
    for _ in range(90):
        await host.step(True, US)
    assert (drive.cylinder, host.sees("track0")) == (83, ())
    await host.set(ds=False)
    await host.step(False, US)
    assert (drive.cylinder, drive.violations) == (83, [])


@cocotb.test()
@cocotb.parametrize(
    (
        ("settings", "revolution_ms"),
        [({}, 200), ({"rpm": 360}, 1000 / 6), ({"speed_error_percent": 4}, 200 / 1.04)],
    )
)
async def the_index_comes_once_a_revolution(dut, settings, revolution_ms):
    _, host = await spinning(dut, None, **settings)
    first, second, third = await host.listen(2.5 * revolution_ms * MS, "index") / MS
    assert first < 1.2
    assert (second - first, third - second) == pytest.approx(
        (revolution_ms, revolution_ms), abs=0.002
    )


@cocotb.test()
async def the_density_line_picks_the_speed(dut):
    dut.fd_densel.value = 1
    _, host = await spinning(dut, None, rpm=360, low_density_rpm=300)
    for level, revolution_ms in ((1, 1000 / 6), (0, 200)):
        dut.fd_densel.value = level
        first, second, *_ = await host.listen(401 * MS, "index") / MS
        assert second - first == pytest.approx(revolution_ms, abs=0.002)


@cocotb.test()
async def spin_up_delays_ready_and_the_data(dut):
    _, host = await spinning(dut, timing=Timing(spin_up_ms=300))
    assert not len(await host.listen(299 * MS))
    assert host.sees("ready") == ()
    assert len(await host.listen(2 * MS)) > 150
    assert host.sees("ready") == ("ready",)


@cocotb.test()
async def status_follows_the_disk(dut):
    drive, host = await spinning(dut, None)
    await host.step(False)
    assert host.sees(*STATUS) == ("index", "track0", "ready")
    drive.disk.write_protected = True
    await host.set()
    assert host.sees("wp") == ("wp",)
    disk = drive.eject()
    await host.step(False)
    assert (host.sees(*STATUS), drive.disk) == (("track0", "dskchg"), None)
    assert drive.insert(disk) is disk
    await host.set()
    assert host.sees(*STATUS) == ("track0", "wp", "ready", "dskchg")
    await host.set(ds=False)
    assert host.sees(*STATUS) == ()


@cocotb.test()
async def two_drives_share_a_cable(dut):
    host = Host(dut, "two", HOST_LINES[2:])
    dut.two_ds_n.value = 0b11
    a, b = FloppyDrive(dut, "two"), FloppyDrive(dut, "two", unit=1)
    a.insert(IMAGE, write_protected=True)
    b.insert(bytes(1_474_560))
    await host.set(motea=True, moteb=True)
    for select, protected, gaps in [(0b10, ("wp",), 3), (0b01, (), 6), (0b10, ("wp",), 3)]:
        dut.two_ds_n.value = select
        pulses = await host.listen(180 * US)
        assert host.sees("track0", "wp") == ("track0", *protected)
        assert len(pulses) == pytest.approx(11.25 * gaps, abs=2)
    await host.step(True, US)
    assert (a.cylinder, b.cylinder, a.violations, b.violations) == (1, 0, [], [])
    dut.two_ds_n.value = 0b00
    await host.set()
    assert rules_broken(b) == ["two-selected"]
    with pytest.raises(InputError, match="in another drive"):
        b.insert(a.disk)


SHARED_DISK = Disk(IMAGE)


@cocotb.test()
@cocotb.parametrize(round=[1, 2])
async def a_drive_ends_with_its_test(dut, round):
    drive, host = await spinning(dut, SHARED_DISK, start_cylinder=round - 1)
    assert (host.sees("track0"), drive.violations) == (("track0",) if round == 1 else (), [])


@cocotb.test()
@cocotb.parametrize(amplifier=[None, "ha16642"], idle=["ds", "motor"])
async def an_idle_drive_sleeps(dut, amplifier, idle):
    _, host = await spinning(dut, amplifier=amplifier)
    assert await timers_armed(host.set(100 * US)) > 20
    await host.set(**{idle: False})
    assert await timers_armed(host.set(1000 * MS)) == 0


@cocotb.test()
async def a_deselected_drive_ignores_the_other_drives_traffic(dut):
    _, host = await spinning(dut)
    await host.set(ds=False)
    files = set()
    sys.setprofile(lambda frame, event, argument: files.add(frame.f_code.co_filename))
    try:
        await host.step(True)
        await host.write(4 * US, 10)
    finally:
        sys.setprofile(None)
    assert any("host.py" in name for name in files)
    assert not any("fluxbench/drive" in name for name in files)
