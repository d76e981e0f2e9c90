"""Pulses on the data lines, measured against the times at which they are due."""

import random
from dataclasses import replace

import cocotb
import numpy as np
import pytest
from cocotb.simtime import convert

from drive.host import IMAGE, spinning
from fluxbench.components.simtime import MS, US, now_ns
from fluxbench.decode import decode_flux
from fluxbench.drive import Disk
from fluxmodels.errors import InputError
from fluxmodels.files import open_capture
from fluxmodels.flux import Flux
from fluxmodels.images import GEOMETRIES
from support.containers import pack, sector

# Gap bytes are 4E, which in MFM at 250 kbit/s is these intervals, over and over.
GAP_INTERVALS_US = [4, 4, 6, 6, 6, 6]


def grain_ns():
    return convert(1, "step", to="ns") + 0.01


async def gap_intervals_ns(drive, host, for_ns=3 * MS):
    drive.rotate_to(350)
    await host.set(20 * US)
    return np.diff(await host.listen(for_ns))


@cocotb.test()
async def pulses_come_on_time(dut):
    drive, host = await spinning(dut)
    for percent in (0, -5):
        drive.adjust(speed_error_percent=percent)
        intervals_ns = await gap_intervals_ns(drive, host)
        wanted_ns = np.array(GAP_INTERVALS_US) * US / (1 + percent / 100)
        assert sorted(intervals_ns[:6]) == pytest.approx(wanted_ns, abs=grain_ns())
        assert intervals_ns[:480].sum() == pytest.approx(80 * wanted_ns.sum(), abs=grain_ns())
    await host.pin("rdata").falling_edge
    start_ns = now_ns()
    await host.pin("rdata").rising_edge
    assert now_ns() - start_ns == pytest.approx(400, abs=grain_ns())


@cocotb.test()
async def peak_shift_spreads_close_pulses(dut):
    drive, host = await spinning(dut, peak_shift_ns=300)
    intervals_ns = await gap_intervals_ns(drive, host, 4.2 * MS)
    for six in intervals_ns[: len(intervals_ns) // 6 * 6].reshape(-1, 6):
        assert sorted(six) == pytest.approx([4300, 4300, 5700, 5700, 6000, 6000], abs=grain_ns())


@cocotb.test()
async def jitter_has_its_size_and_follows_its_seed(dut):
    runs = []
    for seed in (1, 1, 2):
        drive, host = await spinning(dut, jitter_ns=150, seed=seed)
        runs.append(await gap_intervals_ns(drive, host))
        drive.detach()
    errors_ns = runs[0] - np.round(runs[0] / 2000) * 2000
    assert errors_ns.std() == pytest.approx(150 * 2**0.5, rel=0.12)
    assert runs[0] == pytest.approx(runs[1], abs=grain_ns())
    assert np.abs(runs[0][:400] - runs[2][:400]).max() > 300


@cocotb.test()
async def a_write_replaces_its_arc_across_the_index(dut):
    drive, host = await spinning(dut)
    await host.set(side=True)
    await host.step(True, 15 * MS)
    drive.rotate_to(359.82)
    await host.write(3 * US, 100)
    drive.disk.save("spliced.scp", cylinders=[1])
    Disk(IMAGE).save("fresh.scp", cylinders=[1])
    saved = {
        name: [track.load().times_ns for track in open_capture(f"{name}.scp").tracks]
        for name in ("spliced", "fresh")
    }
    assert saved["spliced"][0] == pytest.approx(saved["fresh"][0])
    old = saved["fresh"][1]
    kept = old[(old > 200 * US) & (old < 199.9 * MS)]
    tone = (199.9 * MS + 1500 + 3000 * np.arange(100)) % (200 * MS)
    assert saved["spliced"][1] == pytest.approx(np.sort([*kept, *tone]), abs=25 + grain_ns())


@cocotb.test()
@cocotb.parametrize(amplifier=[None, "bh6626fs", "ha16642", "ssi34p570"])
async def a_tone_written_slowly_reads_back_short(dut, amplifier):
    drive, host = await spinning(dut, None, amplifier=amplifier, speed_error_percent=-4)
    drive.rotate_to(90)
    await host.write(5 * US, 400)
    drive.adjust(speed_error_percent=0)
    drive.rotate_to(88)
    await host.set(1.5 * MS)
    intervals_ns = np.diff(await host.listen(MS))
    assert intervals_ns.mean() == pytest.approx(4800, abs=2)
    assert intervals_ns.std() < 150
    # Only the analog chain has noise.
    assert (intervals_ns.std() > 1) == bool(amplifier)


@cocotb.test()
@cocotb.parametrize(
    name=["ibm.720", "ibm.1200", "ibm.1440", "ibm.3740"],
    amplifier=["bh6626fs", "ha16642", "ssi34p570"],
)
async def the_innermost_track_reads_through_the_analog_chain(dut, name, amplifier):
    geometry = GEOMETRIES[name]
    image, last = random.Random(5).randbytes(geometry.size_bytes), geometry.cylinders - 1
    drive, host = await spinning(dut, image, amplifier=amplifier, start_cylinder=last)
    bytes_to_the_end_of_sector_1 = 240 + geometry.sector_bytes
    times_ns = await host.listen(1.2 * MS + bytes_to_the_end_of_sector_1 * 8e6 / geometry.rate_kbps)
    first = decode_flux(Flux(times_ns)).sectors[0]
    assert (first.c, first.status, first.data) == (last, "good", drive.disk.read_sector(last, 0, 1))


@cocotb.test()
async def a_write_that_is_still_open_is_seen(dut):
    drive, host = await spinning(dut)
    drive.rotate_to(15)
    await host.set(MS, wgate=True)
    (line,) = drive.disk.differences(IMAGE)
    assert line.startswith("cylinder 0 side 0 sector 1: has a bad CRC")
    with pytest.raises(LookupError, match="sector 1: bad-crc"):
        drive.disk.read_sector(0, 0, 1)
    assert drive.disk.read_sector(0, 0, 2) == IMAGE[512:1024]


@cocotb.test()
async def a_disk_that_the_drive_cannot_read_leaves_the_old_one_in(dut):
    drive, host = await spinning(dut, amplifier="bh6626fs")
    disk = drive.disk
    with pytest.raises(InputError, match=r"ibm\.2880 needs amplifier=None: .*1000 kbit/s"):
        drive.insert(format="ibm.2880")
    with pytest.raises(InputError, match="must be 300 or 360"):
        drive.insert(format=replace(GEOMETRIES["ibm.360"], rpm=600))
    assert drive.disk is disk
    assert len(await host.listen(MS)) > 100


@cocotb.test()
async def the_amplifier_reads_single_density_from_a_container(dut):
    sectors = [sector(r, code="fm", rate_kbps=125, deleted=bool(r)) for r in (1, 0)]
    _, host = await spinning(dut, pack(".imd", sectors).data, amplifier="ha16642")
    times_ns = await host.listen(50 * MS)
    found = decode_flux(Flux(times_ns - times_ns[0])).sectors
    assert [(s.r, s.deleted, s.data) for s in found] == [(s.r, s.deleted, s.data) for s in sectors]
