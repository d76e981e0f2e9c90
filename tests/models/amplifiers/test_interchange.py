"""What one part writes, any part reads, on every kind of disk."""

import itertools
import shutil
import subprocess

import numpy as np
import pytest

from fluxmodels.amplifiers import AMPLIFIERS, CORNERS, amplifier_for, read_track, write_track
from fluxmodels.files import write_scp
from fluxmodels.medium import PRESETS, Disk, Spindle
from fluxmodels.tracks import IBM_MFM, SectorSpec, build_track, cells_to_flux
from support.analog import recording, round_trip, worst_error_ns

USES = [
    ("8-dd", "fm", 250),
    ("8-dd", "mfm", 500),
    ("5.25-dd", "fm", 125),
    ("5.25-dd", "mfm", 250),
    ("5.25-qd", "mfm", 250),
    ("5.25-hd", "mfm", 500),
    ("3.5-dd", "mfm", 250),
    ("3.5-hd", "mfm", 500),
]
PAIRS = list(itertools.product(AMPLIFIERS, repeat=2))


@pytest.mark.parametrize(("medium", "code", "rate_kbps"), USES)
def test_every_cylinder_keeps_half_of_its_window(medium, code, rate_kbps):
    flux = recording(rate_kbps=rate_kbps, code=code, data=b"\0\0\xdb\x6d\xb6\xaa\xaa\x4e\xf1" * 3)
    cylinders = PRESETS[medium].cylinders
    places = [(0, 0), (cylinders - 1, 1)] * 27 + [(n, n % 2) for n in range(cylinders)]
    choices = itertools.cycle(itertools.product(PAIRS, CORNERS))
    for (cylinder, side), (names, corner) in zip(places, choices, strict=False):
        writer, reader = (
            amplifier_for(name, code=code, rate_kbps=rate_kbps, inner=cylinder >= 44, corner=corner)
            for name in names
        )
        pulses_ns = round_trip(writer, reader, medium, cylinder, flux, side)
        half_window_ns = 0.25e6 / rate_kbps
        assert worst_error_ns(flux.times_ns, pulses_ns) < half_window_ns / 2, (cylinder, names)


@pytest.mark.parametrize("name", AMPLIFIERS)
def test_a_disk_written_at_300_rpm_reads_at_360_and_300_kbit(name):
    disk, flux = Disk("5.25-dd"), recording()
    write_track(amplifier_for(name, code="mfm", rate_kbps=250), disk, 39, 1, flux)
    reader = amplifier_for(name, code="mfm", rate_kbps=300)
    pulses_ns = read_track(reader, disk, 39, 1, spindle=Spindle(360), turns=0.03).times_ns
    assert worst_error_ns(flux.times_ns / 1.2, pulses_ns) < 400


@pytest.mark.skipif(not shutil.which("gw"), reason="Greaseweazle's gw is not on the path")
def test_greaseweazle_decodes_what_each_part_reads(tmp_path):
    data = np.random.default_rng(2).bytes(368_640)
    disk, tracks, names = Disk("5.25-dd"), [], list(AMPLIFIERS) * 2
    places = [(0, 0), (0, 1), (39, 0), (39, 1)]
    for number, (cylinder, side) in enumerate(places):
        own = data[(2 * cylinder + side) * 4608 :]
        sectors = [SectorSpec(cylinder, side, r + 1, own[512 * r :][:512]) for r in range(9)]
        flux = cells_to_flux(build_track(IBM_MFM, sectors, length_bytes=6250).cells, 250e3)
        writer, reader = (amplifier_for(n, code="mfm", rate_kbps=250) for n in names[number:][:2])
        write_track(writer, disk, cylinder, side, flux)
        spindle = Spindle(303, wobble=0.01)
        tracks.append((cylinder, side, read_track(reader, disk, cylinder, side, spindle=spindle)))
    write_scp(tmp_path / "disk.scp", tracks)
    command = ["gw", "convert", "--format=ibm.360", "--tracks=c=0,39", "disk.scp", "disk.img"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    image = (tmp_path / "disk.img").read_bytes()
    assert (image[:9216], image[-9216:]) == (data[:9216], data[-9216:])
