"""IMD, D88 and DSK: files built byte by byte, other people's tools, and what each cannot hold."""

import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fluxmodels.errors import InputError
from fluxmodels.images import Sector, open_image
from support.alterations import EDITS, altered, seeded
from support.containers import FLAWED, A, B, pack, sector
from support.flux_files import saved
from support.peers import run_peer

SUFFIXES = [".imd", ".d88", ".edsk", ".cpc"]


def parse(content):
    image = open_image(content)
    return [each for place in image.places for each in image.track(*place)]


def disk(cylinders, sides, count, size=512, **changes):
    places = [(c, side) for c in range(cylinders) for side in range(sides)]
    return [sector(r + 1, size, place, **changes) for place in places for r in range(count)]


def data_of(sectors):
    return b"".join(s.data for s in sorted(sectors, key=lambda s: (s.track, s.side, s.r)))


def test_imd_records():
    content = b"IMD 1.17: 01/01/1990\r\n\x1a" + bytes([1, 5, 0xC1, 4, 1, 9, 8, 7, 6])
    content += bytes([1, 2, 3, 4, 0, 0, 1, 1]) + b"\x01" + A + b"\x04\xe5" + b"\x00" + b"\x07" + B
    content += bytes([9, 6, 0, 1, 0xFF, 1]) + b"\x00\x02" + b"\x02\x00" + b"\x1a" * 9
    fm = {"code": "fm", "rate_kbps": 125}
    assert parse(content) == [
        Sector(5, 1, 1, 0, 9, 256, "good", A, **fm),
        Sector(5, 1, 2, 0, 8, 256, "good", b"\xe5" * 256, True, **fm),
        Sector(5, 1, 3, 1, 7, 256, "no-data", None, **fm),
        Sector(5, 1, 4, 1, 6, 256, "bad-crc", B, True, **fm),
        Sector(6, 0, 6, 0, 1, 512, "good", bytes(512), rate_kbps=1000),
    ]


def d88(tracks, medium=0, entries=164, unused_at_end=False):
    """`tracks` maps an entry to (r, n, density, deleted, status, data) for each sector."""
    offsets, body = {}, b""
    for entry, sectors in tracks.items():
        offsets[entry] = 32 + 4 * entries + len(body)
        for r, n, *flags, data in sectors:
            body += bytes([0, 0, r, n, len(sectors), 0, *flags, 0, 0, 0, 0, 0])
            body += len(data).to_bytes(2, "little") + data
    size = 32 + 4 * entries + len(body)
    table = [offsets.get(entry, size * unused_at_end) for entry in range(entries)]
    return bytes(27) + struct.pack(f"<BI{entries}I", medium, size, *table) + body


@pytest.mark.parametrize("table", [{}, {"entries": 160}, {"unused_at_end": True}])
def test_d88_records(table):
    track = [
        (1, 1, 0x40, 0, 0, A),
        (2, 1, 0, 0x10, 0xB0, B),
        (3, 1, 0, 0, 0xF0, b""),
        (4, 1, 0, 0, 0xA0, A),
        (5, 0, 0, 0, 0x10, A),
    ]
    second_disk = d88({0: track})
    assert parse(d88({3: track}, 0x20, **table) + second_disk) == [
        Sector(1, 1, 0, 0, 1, 256, "good", A, False, "fm", 250),
        Sector(1, 1, 0, 0, 2, 256, "bad-crc", B, True, "mfm", 500),
        Sector(1, 1, 0, 0, 3, 256, "no-data", None, False, "mfm", 500),
        Sector(1, 1, 0, 0, 4, 256, "no-data", None, False, "mfm", 500),
        Sector(1, 1, 0, 0, 5, 256, "good", A, True, "mfm", 500, stated_size=128),
    ]


@pytest.mark.parametrize("entries", [(0, 1, 2), (0, 2, 4)])
def test_a_one_sided_d88_may_fill_its_table(entries):
    content = d88(dict.fromkeys(entries, ((1, 1, 0, 0, 0, A),)), medium=0x30)
    assert open_image(content).places == [(0, 0), (1, 0), (2, 0)]


def dsk_track(sectors, rate=0, mode=0):
    """`sectors` has (r, n, status 1, status 2, data)."""
    header = b"Track-Info\r\n" + bytes([0, 0, 0, 0, 0, 0, rate, mode, 1, len(sectors), 0x4E, 0xE5])
    header += b"".join(bytes([0, 0, *s[:4]]) + struct.pack("<H", len(s[4])) for s in sectors)
    data = b"".join(s[4] for s in sectors)
    return header.ljust(256, b"\0") + data + bytes(-len(data) % 256)


def edsk(*tracks):
    header = b"EXTENDED CPC DSK File\r\nDisk-Info\r\n".ljust(48) + bytes([len(tracks), 1, 0, 0])
    return (header + bytes(len(t) // 256 for t in tracks)).ljust(256, b"\0") + b"".join(tracks)


def test_extended_dsk_records():
    track = [
        (0xC1, 1, 0x80, 0x40, A),
        (0xC2, 1, 0x20, 0x20, B + A + A),
        (0xC3, 1, 0x01, 0x01, b""),
        (0xC4, 1, 0x20, 0x00, A),
        (0xC5, 1, 0, 0, A + b"\x4e" * 20),
        (0xC6, 6, 0x20, 0x20, A),
    ]
    assert parse(edsk(b"", dsk_track(track), dsk_track([(1, 1, 0, 0, A)], 2, 1))) == [
        Sector(1, 0, 0, 0, 0xC1, 256, "good", A, True),
        Sector(1, 0, 0, 0, 0xC2, 256, "bad-crc", B),
        Sector(1, 0, 0, 0, 0xC3, 256, "no-data", None),
        Sector(1, 0, 0, 0, 0xC4, 256, "no-data", None),
        Sector(1, 0, 0, 0, 0xC5, 256, "good", A),
        Sector(1, 0, 0, 0, 0xC6, 256, "bad-crc", A, stated_size=8192),
        Sector(2, 0, 0, 0, 1, 256, "good", A, False, "fm", 250),
    ]


def test_a_standard_dsk_pads_short_sectors_and_may_lack_its_spare_cylinders():
    header = (b"MV - CPC format".ljust(48) + bytes([42, 1, 0, 3])).ljust(256, b"\0")
    sectors = parse(header + dsk_track([(1, 0, 0, 0, A), (2, 1, 0, 0, B)]) * 40)
    assert [s.data for s in sectors] == [A[:128], B] * 40


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_flaws_order_and_duplicate_ids_are_kept(suffix):
    sectors = [*FLAWED, sector(1, 128, (2, 1), code="fm", rate_kbps=125)]
    content, left_out, warnings = pack(suffix, sectors)
    assert (parse(content), left_out, warnings) == (sectors, (), ())


UNUSUAL = {
    "mixed sizes": [sector(0, 1024), sector(1, 512)],
    "mixed codes": [sector(0, code="fm", rate_kbps=125), sector(0), sector(1)],
    "false size": [sector(0, 512, stated_size=128)],
    "extra density": disk(1, 1, 36, rate_kbps=1000),
    "hard disk": [sector(1, c=819, rate_kbps=7500, code="rll")],
}


@pytest.mark.parametrize(
    ("kind", "suffix", "kept", "warning"),
    [
        ("mixed sizes", ".imd", True, "Greaseweazle refuses"),
        *[("mixed sizes", suffix, True, "") for suffix in SUFFIXES[1:]],
        ("mixed codes", ".imd", True, "two records"),
        ("mixed codes", ".d88", True, ""),
        ("mixed codes", ".edsk", False, "not told apart"),
        ("false size", ".imd", False, "false size"),
        ("false size", ".d88", True, ""),
        ("false size", ".edsk", True, ""),
        ("false size", ".cpc", False, "512 bytes will read as 128"),
        ("extra density", ".imd", True, "1000 kbit/s is written as MFM at 500"),
        ("extra density", ".edsk", True, ""),
        *[("hard disk", suffix, False, "cylinder 819 is written as 51") for suffix in SUFFIXES],
        ("hard disk", ".d88", False, "RLL at 7500 kbit/s is written as MFM"),
    ],
)
def test_what_a_format_cannot_hold_is_said(kind, suffix, kept, warning):
    content, _, warnings = pack(suffix, UNUSUAL[kind])
    assert (parse(content) == UNUSUAL[kind]) == kept
    assert warning in " ".join(warnings) and bool(warning) == bool(warnings)


@pytest.mark.parametrize(
    ("suffix", "stray"),
    [
        (".imd", sector(256)),
        (".imd", sector(1, place=(256, 0))),
        (".d88", sector(1, place=(82, 0))),
        (".edsk", sector(1, place=(102, 1))),
        (".edsk", sector(2, 0xFE00)),
    ],
)
def test_a_sector_with_no_place_is_named(suffix, stray):
    content, left_out, _ = pack(suffix, [sector(1), stray])
    assert (parse(content), left_out) == ([sector(1)], ((stray.track, stray.side, stray.r),))


@pytest.mark.parametrize(
    ("suffix", "command"),
    [
        (".d88", "gw convert --format=ibm.360"),
        (".edsk", "gw convert --format=ibm.360"),
        (".d88", "floptool flopconvert d88 pc"),
        (".edsk", "floptool flopconvert dsk pc"),
        (".edsk", "dsktrans -itype edsk -otype raw -format ibm360"),
        (".cpc", "dsktrans -itype dsk -otype raw -format ibm360"),
    ],
)
def test_other_tools_read_ours(tmp_path, suffix, command):
    sectors = disk(40, 2, 9)
    run_peer(
        *command.split(),
        saved(tmp_path, pack(suffix, sectors).data, "a" + suffix),
        tmp_path / "b.img",
    )
    assert (tmp_path / "b.img").read_bytes()[:368_640] == data_of(sectors)


@pytest.mark.parametrize(
    ("command", "name", "shape"),
    [
        ("gw convert --format=ibm.3740", "a.imd", None),
        ("gw convert --format=ibm.180", "a.edsk", (40, 1, 9)),
        ("dsktrans -itype raw -otype imd -format ibm1200", "a.imd", (80, 2, 15)),
        ("dsktrans -itype raw -otype dsk -format ibm360", "a.dsk", (40, 2, 9)),
        ("dsktrans -itype raw -otype edsk -format ibm1440", "a.dsk", (80, 2, 18)),
    ],
)
def test_we_read_theirs(tmp_path, command, name, shape):
    data = data_of(disk(*shape) if shape else disk(77, 1, 26, 128))
    command = command.replace("ibm.3740", "dec.rx01")
    run_peer(*command.split(), saved(tmp_path, data, "a.img"), tmp_path / name)
    assert data_of(parse(tmp_path / name)) == data
    assert open_image(tmp_path / name).geometry.rate_kbps == open_image(data).geometry.rate_kbps


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"IMD 1.18: no end", "comment has no end"),
        (b"IMD 1.18\x1a", "holds no sectors"),
        (b"IMD 1.18\x1a\x07\0\0\1\2\1\1", "mode 7"),
        (b"IMD 1.18\x1a\x05\0\0\1\2\1\x09", "type 9"),
        (
            b"IMD 1.18\x1a" + (b"\5\0\0\xff\6" + bytes(255) + b"\2\1" * 255) * 9,
            "limit is 16,777,216",
        ),
        (d88({0: [(1, 1, 0, 0, 0, A)]})[:-1], "cut or damaged: track 0.0"),
        (edsk(dsk_track([(1, 1, 0, 0, A)]))[:-1], "cut or damaged: track 0.0"),
        (edsk(b"x" * 256), "track 0.0 has no header"),
        (edsk(dsk_track([(1, 2, 0, 0, A + A)])[:512]), "sector 1 runs past"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=rf"disk\.dsk: .*{cause}"):
        open_image(saved(tmp_path, content, "disk.dsk"))


@pytest.mark.parametrize("suffix", SUFFIXES)
@seeded
@given(edits=EDITS, share=st.sampled_from([1, 1, 0.9, 0.5, 0.1]))
def test_an_altered_file_is_refused_or_can_be_written_again(suffix, edits, share):
    content = altered(pack(suffix, FLAWED).data, edits)
    try:
        sectors = parse(content[: int(share * len(content))])
    except InputError as error:
        assert str(error).isprintable()
        return
    for other in SUFFIXES:
        again, left_out, warnings = pack(other, sectors)
        if not (left_out or warnings):
            assert [(s.r, s.status, s.data) for s in parse(again)] == [
                (s.r, s.status, s.data) for s in sectors
            ]


def test_the_other_disks_of_a_d88_file_are_mentioned():
    one = d88({0: [(1, 1, 0, 0, 0, A)]})
    assert "several disks" in open_image(one + one).note
    assert not open_image(one + bytes(1000)).note
