"""The table of formats, a user's own, and which format a raw image is taken to have."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from decode.made_disks import boot_sector
from fluxmodels.errors import InputError
from fluxmodels.images import DISK_FORMATS, geometry_named, open_image, write_image
from fluxmodels.images.opening import is_sector_image
from support.cli import assert_refused, fluxbench
from support.flux_files import saved

MINE = "[my.disk]\ncylinders = 3\nsides = 2\nsectors = '5'\nsector_bytes = 1024\n"


def trdos(disk_type):
    return bytes(8 * 256 + 0xE3) + bytes([disk_type, 0, 0, 0, 0x10])


def dfs(sectors):
    return bytes(0x106) + sectors.to_bytes(2, "big")


def every_sector(image):
    return [sector for place in image.places for sector in image.track(*place)]


@pytest.mark.parametrize(
    ("name", "size", "start", "expected"),
    [
        ("a.img", 327_680, trdos(0x17), ("ibm.320", 40, 2)),
        ("a.dsk", 368_640, boot_sector(80, 1, 9), ("ibm.360", 40, 2)),
        ("a.img", 819_200, boot_sector(80, 2, 10), ("ibm.800", 80, 2)),
        ("a.img", 2_949_120, b"", ("ibm.2880", 80, 2)),
        ("a.dsk", 161_280, b"", ("coco.decb", 35, 1)),
        ("a.TRD", 327_680, trdos(0x17), ("zx.trdos.ds40", 40, 2)),
        ("a.trd", 327_680, trdos(0x18), ("zx.trdos.ss80", 80, 1)),
        ("a.trd", 8192, trdos(0x16), ("zx.trdos.ds80", 80, 2)),
        ("a.st", 368_640, b"", ("atarist.360", 80, 1)),
        ("a.st", 368_640, boot_sector(40, 2, 9), ("atarist.720", 40, 2)),
        ("a.st", 839_680, b"", ("atarist.800", 82, 2)),
        ("a.d81", 819_200, b"", ("commodore.1581", 80, 2)),
        ("a.ssd", 5120, dfs(800), ("acorn.dfs.ss80", 80, 1)),
        ("a.ssd", 5120, b"", ("acorn.dfs.ss", 40, 1)),
        ("a.dsd", 409_600, b"", ("acorn.dfs.ds80", 80, 2)),
        ("a.adf", 901_120, b"", ("amiga.amigados", 80, 2)),
        ("a.adf", 819_200, b"", ("acorn.adfs.800", 80, 2)),
        ("a.hdm", 1_261_568, b"", ("pc98.2hd", 77, 2)),
    ],
)
def test_suffix_size_and_boot_sector_give_the_format(tmp_path, name, size, start, expected):
    path = saved(tmp_path, start.ljust(size, b"\0"), name)
    geometry = open_image(path).geometry
    assert (geometry.name, geometry.cylinders, geometry.sides) == expected
    assert is_sector_image(path)


@pytest.mark.parametrize(
    ("name", "size", "cause"),
    [
        ("a.trd", 327_680, "zx.trdos.ds40, zx.trdos.ss80"),
        ("a.img", 819_200, "ibm.800.*acorn.adfs.800.*akai.800.*commodore.1581"),
        ("a.d81", 1000, r"819200 \(commodore.1581\)"),
        ("a.ssd", 0, "empty"),
        ("a.imd", 368_640, "named as IMD"),
        ("a.img", 17 << 20, "more than"),
    ],
)
def test_an_image_of_no_one_format_is_refused(tmp_path, name, size, cause):
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        open_image(saved(tmp_path, bytes(size), name))


@pytest.mark.parametrize(
    ("name", "suffix", "second_track"),
    [
        ("commodore.1581", ".d81", (0, 0)),
        ("commodore.1581", ".img", (0, 1)),
        ("acorn.dfs.ds", ".ssd", (1, 0)),
        ("acorn.dfs.ds", ".dsd", (0, 1)),
    ],
)
def test_the_suffix_orders_the_sides(tmp_path, name, suffix, second_track):
    geometry = DISK_FORMATS[name]
    data = random.Random(1).randbytes(geometry.size_bytes)
    image = open_image(saved(tmp_path, data, f"a{suffix}"), name)
    first = min(image.track(*second_track), key=lambda sector: sector.r)
    assert data.index(first.data) == geometry.sectors * geometry.sector_bytes
    write_image(tmp_path / f"b{suffix}", every_sector(image))
    assert (tmp_path / f"b{suffix}").read_bytes() == data


def test_a_users_format(tmp_path):
    text = (
        MINE + 'side_order = "Sequential"\ntracks.0.0 = { sectors = 2, sector_bytes = [128, 256] }'
    )
    path = saved(tmp_path, text + '\n[other]\nlike = "my.disk"\ninterleave = 2', "mine.toml")
    data = random.Random(1).randbytes(384 + 5 * 5120)
    image = open_image(data, f"{path}:other")
    assert [(s.r, s.data) for s in image.track(0, 0)] == [(1, data[:128]), (2, data[128:384])]
    assert [s.r for s in image.track(1, 0)] == [1, 4, 2, 5, 3]
    assert image.track(1, 0)[0].data == data[384:1408]
    with pytest.raises(InputError, match=r"holds my\.disk, other; name one"):
        geometry_named(str(path))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "holds no format"),
        (MINE.replace("sides = 2", ""), "'sides' is missing"),
        (MINE + "rate = 500", "is it 'rate_kbps'"),
        (MINE + "rpm = nan", "whole number"),
        (MINE + "code = 'gcr'", "one of fm, mfm"),
        (MINE + "like = 'nothing'", "unknown format"),
        (MINE + "first_sector = 254", "last sector number"),
        (MINE + "layout = 'amiga'", "512 bytes"),
        (MINE + "tracks.'9.0'.sectors = 1", "no track 9.0"),
        (MINE.replace("'5'", "6"), "a revolution at 250 kbit/s"),
        (MINE.replace("1024", "[1024, 512]"), "2 sizes"),
    ],
)
def test_a_wrong_format_file_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=rf"mine\.toml: .*{cause}"):
        geometry_named(str(saved(tmp_path, text, "mine.toml")))


KEYS = "like sectors sector_bytes id_heads tracks tracks.0 tracks.0.0.sectors suffixes inches rpm"
VALUES = ["0", "-1", "2.5", "inf", "true", "'x'", "[]", "[[1]]", "{}", "{a=1}", "1979-05-27", "9"]


@given(st.dictionaries(st.sampled_from(KEYS.split()), st.sampled_from(VALUES), max_size=2))
def test_any_value_gives_a_working_format_or_a_refusal(tmp_path_factory, values):
    text = "[a]\n" + "\n".join(f"{k} = {v}" for k, v in ({"like": "'ibm.160'"} | values).items())
    try:
        geometry = geometry_named(str(saved(tmp_path_factory.mktemp("toml"), text, "a.toml")))
    except InputError:
        return
    image = open_image(bytes(geometry.size_bytes), geometry)
    assert sum(sector.size for sector in every_sector(image)) == geometry.size_bytes


def test_the_command_lists_formats(tmp_path):
    lines = {line.split()[0]: line.split() for line in fluxbench("formats").stdout.splitlines()}
    assert lines.keys() >= {*DISK_FORMATS, "dec.rx01", "ibm.dmf"}
    assert lines["atarist.800"][1:5] == ["819200", "80", "2", "10"]
    assert "my.disk  30720" in fluxbench("formats", saved(tmp_path, MINE, "mine.toml")).stdout
    assert_refused(fluxbench("formats", tmp_path / "absent.toml"), "absent.toml")


def test_a_catalogue_tells_formats_of_one_size_apart():
    trdos = bytes(8 * 256 + 0xE3) + b"\x16\0\0\0\x10"
    adfs = (bytes(0xFC) + b"\0\x0a\0").ljust(0x201, b"\0") + b"Hugo"
    names = [open_image(start.ljust(655_360, b"\0")).geometry.name for start in (trdos, adfs)]
    assert names == ["zx.trdos.ds80", "acorn.adfs.640"]
