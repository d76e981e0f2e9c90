"""The example controller, with disks and faults that its own testbench leaves out."""

import cocotb

from examples.controller import bench
from fluxbench.drive import Disk, FloppyDrive


@cocotb.test()
@cocotb.parametrize(
    (("name", "amplifier"), [("a.scp", None), ("b.hfe", "ha16642"), ("c.scp", "ssi34p570")])
)
async def a_flux_file_is_rewritten_at_another_speed(dut, name, amplifier):
    Disk(bench.IMAGE).save(name, cylinders=[0])
    drive = FloppyDrive(dut, "fd", amplifier=amplifier, speed_error_percent=2, strict=True)
    disk = drive.insert(name)
    await bench.reset(dut)
    drive.rotate_to(40)
    assert await bench.write_sector(dut, 0, 1, 2, bench.NEW_DATA) == bench.OK
    assert await bench.read_sector(dut, 0, 1, 3) == (
        bench.OK,
        bench.IMAGE[bench.place_in_image(0, 1, 3)],
    )
    disk.save(name, cylinders=[0])
    assert Disk(name).read_sector(0, 1, 2) == bench.NEW_DATA
    (line,) = Disk(name).differences(bench.IMAGE, cylinders=[0])
    assert line.startswith("cylinder 0 side 1 sector 2: 5")


@cocotb.test()
async def jitter_spoils_a_read(dut):
    drive = FloppyDrive(dut, "fd")
    drive.insert(bench.IMAGE)
    await bench.reset(dut)
    reading = cocotb.start_soon(bench.read_sector(dut, 0, 0, 1))
    await dut.read_valid.rising_edge
    drive.adjust(jitter_ns=400)
    assert (await reading)[0] == bench.BAD_CRC
