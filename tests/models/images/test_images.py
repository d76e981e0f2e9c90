import struct
from dataclasses import replace

import numpy as np
import pytest

from fluxmodels.errors import InputError
from fluxmodels.images import (
    GEOMETRIES,
    RawImage,
    Sector,
    geometry_for_size,
    geometry_named,
    read_raw_image,
    summarize,
    write_image,
)
from support.peers import run_peer

NINE = range(1, 10)


def track(cylinder, side=0, numbers=NINE, size=512, **changes):
    """Sectors whose data says where they lay."""
    sectors = [
        Sector(
            cylinder,
            side,
            cylinder,
            side,
            r,
            size,
            "good",
            bytes([cylinder, side, r, 1]) * (size // 4),
        )
        for r in numbers
    ]
    return [replace(sector, **changes) for sector in sectors]


def disk(cylinders, sides=(0,), **settings):
    return [s for c in cylinders for side in sides for s in track(c, side, **settings)]


def without(sectors, *places):
    return [s for s in sectors if (s.track, s.side, s.r) not in places]


def content(sectors, *blank):
    return b"".join(bytes(s.size) if (s.track, s.side, s.r) in blank else s.data for s in sectors)


def written(folder, sectors, name="disk.img", **settings):
    summary = write_image(folder / name, sectors, **settings)
    data = (folder / name).read_bytes()
    assert summary.size_bytes == len(data)
    return data, summary


def random_image(name):
    geometry = geometry_named(name)
    image = RawImage(geometry, np.random.default_rng(1).bytes(geometry.size_bytes))
    places = np.ndindex(geometry.cylinders, geometry.sides)
    return image, [sector for place in places for sector in image.track(*place)]


@pytest.mark.parametrize(
    ("name", "size_bytes", "tpi"),
    [
        ("160K", 163_840, 48),
        ("180", 184_320, 48),
        ("ibm.320", 327_680, 48),
        ("IBM.360", 368_640, 48),
        ("720k", 737_280, 135),
        ("1.2M", 1_228_800, 96),
        ("1.44M", 1_474_560, 135),
        ("ibm.3740", 256_256, 48),
    ],
)
def test_each_format_by_name_and_size_and_back_to_its_image(tmp_path, name, size_bytes, tpi):
    image, sectors = random_image(name)
    assert (geometry_for_size(size_bytes), image.geometry.tpi) == (image.geometry, tpi)
    data, summary = written(tmp_path, reversed(sectors))
    assert (data, summary.lines()) == (image.data, [])
    assert read_raw_image(tmp_path / "disk.img") == image


@pytest.mark.parametrize("geometry", GEOMETRIES.values(), ids=GEOMETRIES)
def test_each_format_fits_one_revolution(geometry):
    preamble, overhead = (73, 33) if geometry.code == "fm" else (146, 62)
    sector_bytes = overhead + (128 << geometry.size_code) + geometry.gap3_bytes
    turn_bytes = geometry.rate_kbps * 1000 * 60 / geometry.rpm / 8
    assert 0.8 * turn_bytes < preamble + geometry.sectors * sector_bytes < turn_bytes


def test_an_image_that_cannot_be_read_says_what_would_do(tmp_path):
    path = tmp_path / "odd.img"
    with pytest.raises(InputError, match=r"odd\.img: cannot read"):
        read_raw_image(path)
    path.write_bytes(bytes(1000))
    for name, cause in {
        None: r"odd\.img: 1000 bytes.*368640 \(ibm\.360\)",
        "360": r"odd\.img: .*ibm\.360 has 368640",
        "amiga": r"'amiga'.*amiga\.amigados",
    }.items():
        with pytest.raises(InputError, match=cause):
            read_raw_image(path, name)
    with pytest.raises(InputError, match="cylinders 0-39"):
        random_image("360")[0].track(40, 0)


MIXED = track(0, 0, [1, 2], 256) + track(0, 0, [3], 1024) + track(0, 0, [4], 128)
WHOLE_DISKS = {
    "from 0": disk(range(3), numbers=range(9)),
    "from C1": disk(range(3), numbers=range(0xC1, 0xCA)),
    "from 0, then from 1": track(0, 0, range(9)) + track(1),
    "side 1 counts on": [s for c in range(3) for s in track(c) + track(c, 1, range(10, 19))],
    "a far number on the only track": track(0, 0, [1, 2, 3, 200]),
    "a far number on every track": disk(range(3), numbers=[1, 2, 3, 247]),
    "FM track 0": track(0, 0, range(1, 17), 128, code="fm", rate_kbps=125) + disk([1, 2]),
    "sizes differ between tracks": track(0) + track(1, 0, range(1, 6), 1024),
    "sizes differ within a track": MIXED,
    "side 1 only": disk(range(3), sides=[1]),
    "the same IDs on both sides": disk(range(3), sides=[0, 1], h=0),
    "IDs of another cylinder": disk(range(3), c=70),
    "one inner cylinder": disk([39], sides=[0, 1]),
    "one sector of a hard disk": track(0, 0, [8], rate_kbps=5000),
}


@pytest.mark.parametrize("kind", WHOLE_DISKS)
def test_a_whole_disk_has_no_holes(tmp_path, kind):
    data, summary = written(tmp_path, WHOLE_DISKS[kind][::-1])
    assert (data, summary.lines()) == (content(WHOLE_DISKS[kind]), [])


def whole_track(cylinder, side):
    return [(cylinder, side, r) for r in NINE]


@pytest.mark.parametrize(
    ("sectors", "lost"),
    [
        (track(0), [(0, 0, 5)]),
        (track(0), [(0, 0, 1), (0, 0, 2)]),
        (disk(range(2)), [(0, 0, 1), (1, 0, 9)]),
        (disk(range(3), numbers=range(9)), [(1, 0, 0)]),
        (disk(range(3)), whole_track(0, 0)[:7] + whole_track(2, 0)[2:]),
        (disk(range(3), sides=[0, 1]), whole_track(1, 1)),
        (disk(range(4)), whole_track(0, 0) + whole_track(2, 0)),
        (WHOLE_DISKS["FM track 0"], whole_track(1, 0)),
        (WHOLE_DISKS["side 1 counts on"], [(1, 1, r) for r in range(10, 19)]),
        (MIXED + [replace(s, track=1, c=1) for s in MIXED], [(1, 0, 3)]),
        (track(0, 0, range(1, 18), rate_kbps=5000), [(0, 0, 9)]),
    ],
)
def test_what_is_missing_keeps_its_place_and_is_named(tmp_path, sectors, lost):
    data, summary = written(tmp_path, without(sectors, *lost))
    assert (data, list(summary.missing)) == (content(sectors, *lost), lost)
    assert summary == summarize(without(sectors, *lost))


def test_bad_data_is_kept_and_an_id_with_no_data_is_a_hole(tmp_path):
    sectors = track(0)
    found = [*sectors[:7], replace(sectors[7], status="bad-crc")]
    data, summary = written(tmp_path, [*found, replace(sectors[8], status="no-data", data=None)])
    assert data == content(sectors, (0, 0, 9))
    assert summary.lines() == [
        "Missing, and filled with zeros or marked as absent: track 0.0 sector 9.",
        "Written as read, although their CRC failed: track 0.0 sector 8.",
    ]


@pytest.mark.parametrize(
    "stray", [track(3, 0, [10]), track(3, 0, [200]), track(3, 0, [4], 128, c=9)]
)
def test_a_stray_sector_does_not_shift_the_disk(tmp_path, stray):
    data, summary = written(tmp_path, stray + disk(range(8)))
    assert data == content(disk(range(8)))
    assert (summary.left_out, summary.missing) == (((3, 0, stray[0].r),), ())


@pytest.mark.parametrize(
    ("read", "listed", "damaged", "cylinders"),
    [(40, 42, [], 40), (39, 42, [], 40), (40, 84, [], 40), (2, 43, [], 40), (2, 3, [(2, 0)], 3)],
)
def test_where_the_disk_ends(tmp_path, read, listed, damaged, cylinders):
    tracks = list(np.ndindex(listed, 2))
    data, _ = written(tmp_path, disk(range(read)), tracks=tracks, damaged=damaged)
    assert data == content(disk(range(read))).ljust(cylinders * 9 * 512, b"\0")


def test_forty_tracks_in_an_eighty_track_drive(tmp_path):
    sectors = disk(range(4))
    found = [replace(s, track=2 * s.track) for s in without(sectors, (2, 0, 5))]
    between = track(2, 0, [5], track=3) + track(1, 0, [1], track=3, status="bad-crc", data=b"x")
    data, summary = written(tmp_path, found + between, tracks=list(np.ndindex(8, 1)))
    assert (data, summary.double_stepped, summary.missing) == (content(sectors), True, ())


def test_a_geometry_fixes_the_layout(tmp_path):
    data, summary = written(tmp_path, disk([39, 40]), geometry=geometry_named("160"))
    assert data == content(track(39)[:8]).rjust(163_840, b"\0")
    assert (len(summary.missing), len(summary.left_out)) == (39 * 8, 10)
    assert summary.lines()[0].endswith("track 11.0 sectors 1-8; and some on 27 more tracks.")


def test_imd_records_follow_the_specification(tmp_path):
    settings = {"size": 128, "code": "fm", "rate_kbps": 125}
    one, two, three, five = track(0, 1, [1, 2, 3, 5], c=7, h=0, **settings)
    sectors = [
        replace(three, deleted=True),
        replace(one, data=b"\xe5" * 128),
        replace(two, status="bad-crc"),
        replace(five, size=256, status="no-data", data=None),
    ]
    data, summary = written(tmp_path, sectors, "disk.IMD")
    header, body = data.split(b"\x1a", 1)
    assert header.startswith(b"IMD 1.18: ")
    maps = bytes([3, 1, 2, 5, 4] + [7] * 5 + [0] * 5) + struct.pack("<5H", 128, 128, 128, 256, 128)
    records = b"\x03" + three.data + b"\x02\xe5" + b"\x05" + two.data + b"\0\0"
    assert body == bytes([2, 0, 0xC1, 5, 0xFF]) + maps + records
    assert (summary.missing, summary.damaged) == (((0, 1, 4), (0, 1, 5)), ((0, 1, 2),))


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("360", ["dsktrans", "-itype", "imd", "-otype", "raw", "-format", "ibm360"]),
        ("1440", ["floptool", "flopconvert", "imd", "pc"]),
        ("3740", ["gw", "convert", "--format=dec.rx01"]),
    ],
)
def test_other_tools_read_our_imd(tmp_path, name, command):
    image, sectors = random_image(name)
    write_image(tmp_path / "disk.imd", sectors)
    run_peer(*command, tmp_path / "disk.imd", tmp_path / "back.img")
    assert (tmp_path / "back.img").read_bytes() == image.data
