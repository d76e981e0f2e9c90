"""Disks, with no simulator running."""

import random
import shutil
import subprocess

import numpy as np
import pytest

from fluxbench.drive import Disk
from fluxbench.drive.track import SurfaceTrack
from fluxmodels.errors import InputError
from fluxmodels.files import open_capture
from fluxmodels.flux import Flux
from fluxmodels.images import GEOMETRIES

MS = 1e6
IMAGE = random.Random(3).randbytes(368_640)


@pytest.mark.parametrize("suffix", ["scp", "hfe"])
@pytest.mark.parametrize("name", ["ibm.180", "ibm.1200", "ibm.1440", "ibm.3740"])
def test_an_image_comes_back_from_its_flux(tmp_path, name, suffix):
    geometry = GEOMETRIES[name]
    image = random.Random(4).randbytes(geometry.size_bytes)
    last = [geometry.cylinders - 1]
    path = tmp_path / f"a disk.{suffix}"
    Disk(image).save(path, cylinders=last)
    flux = open_capture(path).track(last[0], 0).load()
    assert flux.duration_ns == pytest.approx(60e9 / geometry.rpm, rel=0.003)
    assert len(Disk(path).sectors(cylinders=last)) == geometry.sectors * geometry.sides
    Disk(path).assert_matches(image, cylinders=last)


def test_floptool_reads_a_saved_disk(tmp_path):
    if not shutil.which("floptool"):
        pytest.skip("floptool is not installed")
    Disk(IMAGE).save(tmp_path / "a.hfe")
    command = ["floptool", "flopconvert", "hfe", "pc", "a.hfe", "a.img"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "a.img").read_bytes() == IMAGE


def test_real_captures_become_disks(captures):
    disk = Disk(captures / "pc360k_kryoflux.zip")
    disk.assert_matches(captures / "pc360k.img", cylinders=[39])
    assert sum(sector.status == "good" for sector in Disk(captures / "fdd_mfm.sr").sectors()) == 18


def test_a_raw_image_is_known_by_its_size(tmp_path):
    (tmp_path / "text").write_bytes(b"1,0\n" * 92_160)
    Disk(tmp_path / "text").save(tmp_path / "copy.img")
    assert (tmp_path / "copy.img").read_bytes() == b"1,0\n" * 92_160


def test_bad_sources_are_named(tmp_path):
    (tmp_path / "short.img").write_bytes(bytes(1000))
    for source, settings, words in [
        (tmp_path / "short.img", {}, "short.img: 1000 bytes .* 368640"),
        (tmp_path / "absent.img", {}, "absent.img"),
        (IMAGE, {"format": "720K"}, "368640 bytes, but ibm.720"),
        (None, {"format": "zip"}, "unknown format"),
        (7, {}, "path or bytes, not int"),
    ]:
        with pytest.raises(InputError, match=words):
            Disk(source, **settings)
    with pytest.raises(InputError, match="no tracks"):
        Disk().save(tmp_path / "blank.scp")


def test_differences_say_where_and_what():
    changed = bytearray(IMAGE)
    start = (2 * 18 + 9 + 4) * 512 + 100
    changed[start : start + 2] = bytes(byte ^ 1 for byte in IMAGE[start : start + 2])
    shown = slice(start, start + 8)
    assert Disk(IMAGE).differences(IMAGE) == []
    assert Disk(IMAGE).differences(changed, cylinders=[0, 1]) == []
    assert Disk(IMAGE).differences(changed) == [
        "cylinder 2 side 1 sector 5: 2 of 512 bytes differ, from offset 100: "
        f"{IMAGE[shown].hex(' ')}, expected {changed[shown].hex(' ')}"
    ]
    with pytest.raises(AssertionError, match=r"(?s)side 0: no sectors, expected 9.*and 68 more"):
        Disk(format="360").assert_matches(IMAGE)
    with pytest.raises(AssertionError, match="nothing was compared"):
        Disk(IMAGE).assert_matches(IMAGE, cylinders=[50])
    assert "sector 9: not expected" in Disk(bytes(184_320)).differences(bytes(163_840))[0]
    with pytest.raises(LookupError, match="sector 10: not found; the track has 1, 2"):
        Disk(IMAGE).read_sector(0, 0, 10)


def test_a_disk_survives_being_saved_over_its_own_file(tmp_path):
    path = tmp_path / "a.scp"
    Disk(IMAGE).save(path, cylinders=[0, 1])
    disk = Disk(path)
    disk.save(path, cylinders=[1])
    disk.assert_matches(IMAGE, cylinders=[0])


def test_revolutions_are_cut_at_true_index_pulses_alone():
    index_ns = np.array([10, 11, 90, 212, 412]) * MS
    track = SurfaceTrack.from_flux(Flux(np.array([5, 111, 262]) * MS, index_ns), 300)
    assert track.between(0, 3) == pytest.approx([0.5, 1.25, 2.5], abs=0.003)


def test_flux_with_no_index_keeps_its_timing():
    track = SurfaceTrack.from_flux(Flux(np.array([50, 250]) * MS, duration_ns=260 * MS), 300)
    assert track.between(0, 3) == pytest.approx([0.25, 1.25, 2.25])


def test_a_write_of_more_than_a_revolution_covers_its_own_start():
    old = SurfaceTrack((np.array([0.1, 0.6]),))
    new = old.overwritten(3.5, 4.7, np.array([3.55, 3.8, 4.65]))
    assert new.between(0, 1) == pytest.approx([0.65, 0.8])
