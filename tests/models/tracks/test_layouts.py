from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fluxmodels.codes import Code, cells_of, find_cells, marks
from fluxmodels.errors import InputError
from fluxmodels.tracks import (
    IBM_FM,
    IBM_MFM,
    LAYOUTS,
    SectorId,
    SectorSpec,
    build_track,
    load_layouts,
)
from fluxmodels.tracks.builder import fitted_gaps

WITH_CRC = [layout for layout in LAYOUTS.values() if layout.has_data_mark]
MINE = """
[mine]
code = "mfm"
a1_count = 1
id = ["11111110", "c7:0", "h2:0 r4:0"]
id_check = { width = 16, polynomial = 0x8005, initial = 0 }
sizes = [256]
data_marks = [0xF8]
data_checks = [{ width = 16, polynomial = 0x8005, initial = 0 }]
"""


def field_bytes(layout, track, field):
    """From the naming byte to the end of the check."""
    start = field.mark + 16 * layout.a1_count
    return layout.decode(track.cells[start : field.end + 16])[:-1]


@pytest.mark.parametrize(
    ("name", "sector_id", "field"),
    [
        ("ibm-mfm", (0, 0, 1), "fe00000102ca6f"),
        ("wd", (0, 0, 1), "fe002001bae9"),
        ("wd", (622, 1, 2), "fc6e2102d4b9"),
        ("wd-rll", (0, 0, 2), "fe0020028a8a"),
        ("dec", (0, 0, 8), "fe00000802f38d"),
        ("omti", (819, 5, 0), "fe0333050062e7f72f"),
        ("seagate", (0, 0, 1), "fe00000100c8b30f3a"),
        ("omti-rll", (0, 0, 1), "fe0000000123bf"),
        ("seagate-rll", (0, 0, 2), "a10000020076ea3b0c"),
    ],
)
def test_id_fields_are_those_of_real_controllers(name, sector_id, field):
    layout = LAYOUTS[name]
    track = build_track(layout, [SectorSpec(*sector_id, bytes(512))])
    assert field_bytes(layout, track, track.fields[-2]).hex() == field


@pytest.mark.parametrize(
    ("layout", "size", "mark_bytes"),
    [(IBM_FM, 128, [46, 79, 103, 267, 291]), (IBM_MFM, 512, [92, 158, 202, 812, 856])],
)
def test_ibm_marks_lie_at_the_standard_bytes(layout, size, mark_bytes):
    track = build_track(layout, [SectorSpec(0, 0, r, bytes(size)) for r in (1, 2)])
    assert [field.mark / 16 for field in track.fields] == mark_bytes


def test_marks_are_written_with_their_clocks_missing():
    sectors = [SectorSpec(0, 0, 1, bytes(128), deleted=True), SectorSpec(0, 0, 2, bytes(128))]
    fm = build_track(IBM_FM, sectors)
    words = [marks.FM_INDEX, marks.FM_ID, marks.FM_DELETED, marks.FM_ID, marks.FM_DATA]
    for field, word in zip(fm.fields, words, strict=True):
        assert field.mark in find_cells(fm.cells, cells_of(word))
    mfm = build_track(IBM_MFM, sectors)
    index, *others = [field.mark for field in mfm.fields]
    assert find_cells(mfm.cells, cells_of(*[marks.MFM_C2] * 3)) == [index]
    assert find_cells(mfm.cells, cells_of(*[marks.MFM_A1] * 3)) == others
    assert Code.MFM.count_violations(mfm.cells) == 3 * len(mfm.fields)


@pytest.mark.parametrize("layout", WITH_CRC, ids=lambda layout: layout.name)
@settings(derandomize=True, deadline=None, max_examples=20)
@given(
    place=st.tuples(st.integers(0, 255), st.integers(0, 15), st.integers(0, 255)),
    data=st.binary(min_size=512, max_size=512),
    sync=st.integers(2, 20),
    bad_crc=st.booleans(),
)
def test_any_sector_can_be_read_back(layout, place, data, sync, bad_crc):
    if layout.name == "adaptec-4070":
        place = (0, 0, int.from_bytes(bytes(place)))
    sector = SectorSpec(*place, data, bad_crc=bad_crc)
    track = build_track(layout, [sector], gaps=replace(layout.gaps, sync=sync), length_bytes=1000)
    header, body = (field_bytes(layout, track, field) for field in track.fields[-2:])
    assert len(track.cells) == 16000
    assert track.fields[-1].mark - track.fields[-1].sync == 16 * sync
    assert layout.id.unpack(header) == SectorId(*place, layout.sizes.index(512))
    assert layout.id_check.verify(layout.prefix + header)
    assert body[layout.data_start :][:512] == data
    assert layout.data_checks[0].verify(layout.prefix + body) != bad_crc


@pytest.mark.parametrize(
    ("layout", "sector", "cause"),
    [
        (IBM_MFM, SectorSpec(0, 0, 1, bytes(100)), "100 bytes"),
        (IBM_MFM, SectorSpec(256, 0, 1, bytes(128)), "does not fit"),
        (IBM_MFM, SectorSpec(0, 0, 1, bytes(1024)), "need"),
        (LAYOUTS["wd"], SectorSpec(0, 0, 1, bytes(512), deleted=True), "no deleted"),
    ],
)
def test_what_cannot_be_written_is_refused(layout, sector, cause):
    with pytest.raises(InputError, match=cause):
        build_track(layout, [sector], length_bytes=1000)


def test_an_id_may_have_a_false_size_or_no_data():
    sectors = [SectorSpec(0, 0, 1, bytes(512), no_data=True), SectorSpec(0, 0, 2, bytes(100), n=6)]
    track = build_track(IBM_MFM, sectors)
    assert [(f.kind, f.mark // 16) for f in track.fields[1:]] == [
        ("id", 158),
        ("id", 812),
        ("data", 856),
    ]
    assert field_bytes(IBM_MFM, track, track.fields[2])[:5] == bytes([0xFE, 0, 0, 2, 6])


@pytest.mark.parametrize(
    ("sizes", "length_bytes", "gap4a", "gap3"),
    [([512] * 9, 6250, 80, 80), ([512] * 10, 6250, 80, 36), ([512] * 11, 6400, 9, 1)],
)
def test_gaps_shrink_no_further_than_they_must(sizes, length_bytes, gap4a, gap3):
    gaps = fitted_gaps(IBM_MFM, sizes, length_bytes)
    assert (gaps.gap4a, gaps.gap1, gaps.gap3) == (gap4a, 50, gap3)


@pytest.mark.parametrize(
    ("name", "before_id", "before_data"),
    [
        ("adaptec-rll", "333568346466", "333568346545"),
        ("seagate-rll", "333438346466", "333568346344"),
        ("omti-rll", "444683344566", "444538334566"),
    ],
)
def test_rll_marks_have_the_gaps_that_real_boards_write(name, before_id, before_data):
    cells = build_track(LAYOUTS[name], [SectorSpec(0, 0, 1, bytes(512))]).cells
    gaps = "".join(map(str, np.diff(np.flatnonzero(cells))))
    assert gaps.index(before_id) < gaps.index(before_data)


def test_a_layout_file_may_spell_out_its_code_table(tmp_path):
    words = '11="1000", 10="0100", 000="000100", 010="100100", 011="001000"'
    table = f'code_table = {{ {words}, 0010="00100100", 0011="00001000" }}'
    (tmp_path / "mine.toml").write_text(MINE.replace('"mfm"', f'"rll"\n{table}'))
    layout = load_layouts(tmp_path / "mine.toml")["mine"]
    data = bytes(range(256))
    assert np.array_equal(layout.encode(data), LAYOUTS["omti-rll"].encode(data))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_layout_file_loads_as_editors_save_it(tmp_path, encoding):
    path = tmp_path / "my layout.toml"
    path.write_text(MINE, encoding=encoding, newline="\r\n")
    assert load_layouts(path)["mine"].id.pack(SectorId(9, 5, 17, 0)) == b"\xfe\x09\xb1"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (MINE, "", "no layout"),
        ("[mine]", "[mine", "not valid TOML"),
        ("sizes = [256]", "", "'sizes' is missing"),
        ("sizes = [256]", "sizes = [256]\ncolour = 1", "unknown key 'colour'"),
        ("[256]", "[99999]", "a size"),
        ("[256]", '["big"]', "whole number"),
        ("h2:0", "h3:0", "9 bits"),
        ("h2:0", "q2:0", "'q2:0'"),
        ("a1_count = 1", "a1_count = 2", "1 or 3"),
        ('"mfm"', '"gcr"', "gcr"),
        ("[mine]", "", "not a table"),
        ("[256]", "256", "square brackets"),
        ("[256]", "[256]\ngaps = { fill = 256 }", "fill"),
        ("[256]", "[256]\ngaps = { gap9 = 1 }", "unknown key 'gap9'"),
        ('"mfm"', '"mfm"\nsync_gap = 4', "RLL only"),
        ('"mfm"', '"rll"\nsync_gap = 2', "sync_gap"),
        ('"mfm"', '"rll"\nmark_cells = "00000000"', "mark_cells"),
        ('"mfm"', '"rll"\nmark_cells = 100000001001', "quotes"),
        ('"mfm"', '"rll"\nlead_cells = ["100"]', "lead_cells"),
        ('"mfm"', '"rll"\ncode_table = "acme"', "acme"),
        ('"mfm"', '"rll"\ncode_table = { 1 = "0100" }', "2 cells"),
        ('"mfm"', '"rll"\ncode_table = { 11 = "1000" }', "lacks"),
        ('"mfm"', '"rll"\ncode_table = { 1 = "10", 0 = "10" }', "start alike"),
        ('"mfm"', '"rll"\ncode_table = { 1 = "10", 0 = "01" }', "rule of RLL"),
    ],
)
def test_a_wrong_layout_file_is_refused_with_its_name_and_the_cause(tmp_path, old, new, cause):
    path = tmp_path / "wrong.toml"
    path.write_text(MINE.replace(old, new))
    with pytest.raises(InputError, match=f"wrong.toml.*{cause}"):
        load_layouts(path)
