import struct

import pytest

from fluxmodels.errors import InputError
from fluxmodels.files import open_capture
from support.flux_files import first_track, saved, scp_bytes

REVOLUTION = (800, [160, 240, 320, 80])
REVOLUTION_NS = [4000, 10000, 18000, 20000]
FIRST_TRACK = 16 + 4 * 168


def names(folder, content):
    return [track.name for track in open_capture(saved(folder, content)).tracks]


def patched(content, offset, value):
    return content[:offset] + struct.pack("<I", value) + content[offset + 4 :]


def test_revolutions_join_and_each_ends_in_an_index_pulse(tmp_path):
    flux = first_track(tmp_path, scp_bytes({0: [REVOLUTION, REVOLUTION]}))
    assert flux.times_ns.tolist() == REVOLUTION_NS + [20000 + time for time in REVOLUTION_NS]
    assert flux.index_ns.tolist() == [0, 20000, 40000]
    assert flux.whole_turns and not flux.circular


def test_a_zero_word_adds_an_overflow_even_across_revolutions(tmp_path):
    flux = first_track(tmp_path, scp_bytes({0: [(0, [0, 0, 100, 0]), (0, [60])]}))
    assert (flux.times_ns / 25).tolist() == [2 * 65536 + 100, 3 * 65536 + 160]


def test_words_of_eight_bits_overflow_at_256(tmp_path):
    flux = first_track(tmp_path, scp_bytes({0: [(480, [160, 0, 64])]}, word_bits=8))
    assert flux.times_ns.tolist() == [4000, 12000]


@pytest.mark.parametrize("duration_ticks", [800, 3200])
def test_resolution_scales_the_flux_whichever_unit_the_duration_has(tmp_path, duration_ticks):
    flux = first_track(tmp_path, scp_bytes({0: [(duration_ticks, REVOLUTION[1])]}, resolution=3))
    assert (flux.times_ns / 4).tolist() == REVOLUTION_NS
    assert flux.index_ns.tolist() == [0, 80000]


@pytest.mark.parametrize("place", [0, 1, 2])
def test_an_empty_revolution_is_passed_over(tmp_path, place):
    revolutions = [REVOLUTION, REVOLUTION]
    revolutions.insert(place, (800 * place, []))
    flux = first_track(tmp_path, scp_bytes({0: revolutions}))
    assert (len(flux), flux.index_ns.tolist()) == (8, [0, 20000, 40000])


def test_sixty_revolutions(tmp_path):
    flux = first_track(tmp_path, scp_bytes({0: [REVOLUTION] * 60}))
    assert (len(flux), len(flux.index_ns), flux.duration_ns) == (240, 61, 60 * 20000)


@pytest.mark.parametrize(
    ("heads", "entries", "expected"),
    [
        (0, [0, 1, 79], ["0.0", "0.1", "39.1"]),
        (1, [0, 2, 4], ["0.0", "1.0", "2.0"]),
        (2, [1, 3, 5], ["0.1", "1.1", "2.1"]),
        (1, [0, 1, 2], ["0.0", "1.0", "2.0"]),
        (2, [0, 1, 2], ["0.1", "1.1", "2.1"]),
    ],
)
def test_the_table_gives_the_tracks_whatever_the_track_fields(tmp_path, heads, entries, expected):
    content = scp_bytes({entry: [REVOLUTION] for entry in entries}, heads=heads, span=(90, 3))
    assert names(tmp_path, content) == expected


@pytest.mark.parametrize("layout", [{"entries": 4}, {"entries": 166}, {"flags": 0x41}])
def test_short_and_extended_tables(tmp_path, layout):
    assert names(tmp_path, scp_bytes({0: [REVOLUTION], 3: [REVOLUTION]}, **layout)) == [
        "0.0",
        "1.1",
    ]


@pytest.mark.parametrize(
    ("revolutions", "index_ns", "whole_turns"),
    [
        ([REVOLUTION], [], False),
        ([REVOLUTION, REVOLUTION], [20000, 40000], False),
        ([(8_000_000, REVOLUTION[1])], [], True),
    ],
)
def test_flux_that_does_not_start_at_the_index(tmp_path, revolutions, index_ns, whole_turns):
    flux = first_track(tmp_path, scp_bytes({0: revolutions}, flags=0))
    assert len(flux) == 4 * len(revolutions)
    assert (flux.index_ns.tolist(), flux.whole_turns) == (index_ns, whole_turns)


def test_footer_text_is_carried_without_control_codes(tmp_path):
    content = scp_bytes({0: [REVOLUTION]}, flags=0x21)
    comment = b"<b>disk\x1b[2J\n7</b>"
    footer = struct.pack("<6I20x4s", 1 << 30, 0, 0, 0, 0, len(content), b"FPCS")
    content += struct.pack("<H", len(comment)) + comment + b"\0" + footer
    assert open_capture(saved(tmp_path, content)).notes == {"comment": "<b>disk [2J 7</b>"}


@pytest.mark.parametrize(
    ("offset", "value", "cause"),
    [
        (16, 1 << 31, "its header would end"),
        (16, FIRST_TRACK + 1, "no track header"),
        (16, FIRST_TRACK + 24, "points at another track"),
        (FIRST_TRACK + 8, 0xFFFFFFFF, "outside the file"),
        (FIRST_TRACK + 12, 1 << 31, "its flux would end"),
        (FIRST_TRACK + 12, 0, "overlap its header"),
    ],
)
def test_a_damaged_track_is_named_and_the_other_loads(tmp_path, offset, value, cause):
    content = patched(scp_bytes({0: [REVOLUTION], 1: [REVOLUTION]}), offset, value)
    damaged, whole = open_capture(saved(tmp_path, content)).tracks
    with pytest.raises(InputError, match=rf"capture: track 0\.0: .*{cause}"):
        damaged.load()
    assert whole.load().times_ns.tolist() == REVOLUTION_NS


@pytest.mark.parametrize(
    ("kept", "cause"),
    [(5, "SCP header"), (100, "track table"), (FIRST_TRACK + 20, "no other track is whole")],
)
def test_a_file_cut_before_any_track_ends_is_refused(tmp_path, kept, cause):
    with pytest.raises(InputError, match=f"capture: .*cut.*{cause}"):
        open_capture(saved(tmp_path, scp_bytes({0: [REVOLUTION], 1: [REVOLUTION]})[:kept]))


def test_a_track_of_nothing_but_overflows_is_too_long(tmp_path):
    with pytest.raises(InputError, match="the limit is 300"):
        first_track(tmp_path, scp_bytes({0: [(0, [0] * 200_000 + [1])]}))


@pytest.mark.parametrize(("entries", "flags"), [(172, 1), (600, 0x41)])
def test_a_long_table(tmp_path, entries, flags):
    tracks = {entry: [REVOLUTION] for entry in (0, 167, entries - 1)}
    capture = open_capture(saved(tmp_path, scp_bytes(tracks, entries=entries, flags=flags)))
    assert [track.name for track in capture.tracks] == ["0.0", "83.1", f"{entries // 2 - 1}.1"]
    assert capture.tracks[-1].load().times_ns.tolist() == REVOLUTION_NS


def test_the_cut_end_of_a_long_table_is_still_listed(tmp_path):
    content = scp_bytes({0: [REVOLUTION], 170: [REVOLUTION]}, entries=172, span=(0, 170))
    assert names(tmp_path, content[:-24]) == ["0.0", "85.0"]


def test_an_extension_block_is_no_part_of_the_table(tmp_path):
    content = scp_bytes({0: [REVOLUTION]}, entries=172, span=(0, 167))
    content = content[:FIRST_TRACK] + b"EXTS\x08\0\0\0WRSP" + content[FIRST_TRACK + 12 :]
    assert names(tmp_path, content) == ["0.0"]


@pytest.mark.parametrize(("lost_bytes", "count"), [(1, 2), (8, 2), (9, 1)])
def test_a_cut_track_gives_its_whole_revolutions(tmp_path, lost_bytes, count):
    flux = first_track(tmp_path, scp_bytes({0: [REVOLUTION] * 3})[:-lost_bytes])
    assert (len(flux), len(flux.index_ns), flux.whole_turns) == (4 * count, count + 1, True)
    assert "cut" in flux.note and f"{count} whole revolution" in flux.note


def test_a_one_sided_file_that_fills_the_table_may_have_two_sides(tmp_path):
    def other_places(entries):
        content = scp_bytes({entry: [REVOLUTION] for entry in entries}, heads=1)
        return [track.other_place for track in open_capture(saved(tmp_path, content)).tracks]

    assert other_places([0, 1, 2]) == [(0, 0), (0, 1), (1, 0)]
    assert other_places([0, 2]) == [None, None]
