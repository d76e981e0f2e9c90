import gzip
import struct

import numpy as np
import pytest

from fluxmodels.errors import InputError
from fluxmodels.files import open_capture
from fluxmodels.files.kryoflux import stream as kryoflux
from support.flux_files import (
    KRYOFLUX_TICK_NS,
    first_track,
    kryoflux_block,
    kryoflux_bytes,
    kryoflux_end,
    kryoflux_flux,
    kryoflux_index,
    saved,
    zip_bytes,
)


def ticks(times_ns):
    return np.rint(times_ns / KRYOFLUX_TICK_NS).tolist()


def stream_of(cylinder, side):
    """Its length tells which track it is."""
    return kryoflux_bytes(np.random.default_rng(1).integers(90, 200, 500 + 2 * cylinder + side))


def disk(pattern="track{:02}.{}.raw"):
    return {pattern.format(c, side): stream_of(c, side) for c in (0, 39) for side in (0, 1)}


def assert_whole_disk(path):
    lengths = {track.name: len(track.load()) for track in open_capture(path).tracks}
    assert list(lengths.items()) == [("0.0", 500), ("0.1", 501), ("39.0", 578), ("39.1", 579)]


def test_every_opcode_with_operands_that_look_like_opcodes(tmp_path):
    flux = bytes.fromhex("0e ff 000d 070b 08 090d 0a0d0d 0c0d02 0b0b20 0b0c0c0c")
    loaded = first_track(tmp_path, flux + kryoflux_end(len(flux)))
    expected = [0x0E, 0xFF, 0x0D, 0x70B, 0xD02, 0x20020, 0x10C0C]
    assert ticks(np.diff(loaded.times_ns, prepend=0)) == expected
    assert not len(loaded.index_ns) and not loaded.whole_turns


@pytest.mark.parametrize("pass_bytes", [1, 7, 1 << 19])
def test_random_values_of_every_width(tmp_path, monkeypatch, pass_bytes):
    monkeypatch.setattr(kryoflux, "PASS_BYTES", pass_bytes)
    intervals = (2 ** np.random.default_rng(2).uniform(0, 18, 500)).astype(int)
    flux = first_track(tmp_path, kryoflux_bytes(intervals))
    assert ticks(flux.times_ns) == np.cumsum(intervals).tolist()
    assert ticks(flux.index_ns) == [0, intervals.sum()]
    assert flux.whole_turns


def test_index_blocks_count_only_in_band_bytes_and_may_come_early_or_late(tmp_path):
    first, second = kryoflux_flux([1000, 2000, 3000]), kryoflux_flux([70000, 5000])
    content = (
        kryoflux_index(len(first) + 1, 50)
        + first
        + kryoflux_block(1, struct.pack("<2I", len(first), 0))
        + kryoflux_block(9, b"\x0d\x0d\x0b unknown")
        + second
        + kryoflux_index(2, 30)
        + kryoflux_end(len(first + second))
    )
    assert ticks(first_track(tmp_path, content).index_ns) == [1030, 6000 + 65536 + 50]


def test_whole_revolutions_lose_the_stubs_outside_the_index_pulses(tmp_path):
    flux = kryoflux_flux([100] * 30)
    content = kryoflux_index(1, 40) + flux + kryoflux_index(28, 40) + kryoflux_end(30)
    recording = first_track(tmp_path, content)
    assert recording.whole_turns
    assert ticks(recording.wrapped(1e9).intervals_ns) == [100] * 53


def test_the_stream_gives_its_clock_and_notes(tmp_path):
    capture = open_capture(saved(tmp_path, kryoflux_bytes([288], "name=x\x1b, sck=72000000.0")))
    assert capture.tracks[0].load().times_ns == pytest.approx([4000])
    assert capture.notes == {"name": "x", "sck": "72000000.0"}


def test_a_recorder_that_saw_no_index_still_gives_flux(tmp_path):
    assert len(first_track(tmp_path, b"\x60\x90" + kryoflux_end(2, result=2))) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (stream_of(0, 0)[:300], "no end block"),
        (b"\x60\x60" + kryoflux_end(3), "position 2 is marked as 3"),
        (b"\x60\x60" + kryoflux_end(2, result=1), "overran"),
        (kryoflux_bytes([100], "sck=0"), "sample clock"),
        (kryoflux_block(2, b"ab") + kryoflux_end(0), "too short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_stream_is_named_and_still_stands_for_its_set(tmp_path, content, cause):
    path = saved(tmp_path, content, "track00.0.raw")
    with pytest.raises(InputError, match=cause):
        open_capture(path)
    saved(tmp_path, stream_of(0, 1), "track00.1.raw")
    damaged, whole = open_capture(path).tracks
    with pytest.raises(InputError, match=rf"track 0\.0: .*{cause}"):
        damaged.load()
    assert len(whole.load()) == 501


@pytest.mark.parametrize(
    "pattern", ["track{:02}.{}.raw", "TRACK{:02}.{}.RAW", "a [1] 7{:02}.{}.raw"]
)
def test_one_file_or_the_folder_stands_for_the_set(tmp_path, pattern):
    for name, content in disk(pattern).items():
        path = saved(tmp_path, content, f"my disk/streams/{name}")
        saved(tmp_path, b"litter", f"my disk/streams/._{name}")
    for named in (path, path.parent, path.parent.parent):
        assert_whole_disk(named)


def test_two_sets_in_a_folder_stay_apart(tmp_path):
    for name, content in (disk("a{:02}.{}.raw") | {"b05.0.raw": stream_of(5, 0)}).items():
        saved(tmp_path, content, name)
    assert_whole_disk(tmp_path / "a00.1.raw")
    with pytest.raises(InputError, match=r"2 sets.*a00\.0\.raw.*b05\.0\.raw"):
        open_capture(tmp_path)


@pytest.mark.parametrize(("name", "track"), [("dump.bin", "0.0"), ("two_a1_track79.1.raw", "79.1")])
def test_a_lone_stream_lies_where_its_name_says(tmp_path, name, track):
    assert [t.name for t in open_capture(saved(tmp_path, stream_of(0, 0), name)).tracks] == [track]


@pytest.mark.parametrize("folder", ["", "disk 1/raw/", "disk\\"])
def test_a_zip_with_folders_and_litter(tmp_path, folder):
    litter = dict.fromkeys(disk("__MACOSX/" + folder + "._track{:02}.{}.raw"), b"\0\5\x16\7")
    members = disk(folder + "Track{:02}.{}.raw") | litter | {".DS_Store": b"", "log.txt": b"x"}
    assert_whole_disk(saved(tmp_path, zip_bytes(members)))


@pytest.mark.parametrize("sizes_follow", [False, True])
def test_a_cut_zip_gives_the_streams_before_the_cut(tmp_path, sizes_follow):
    content = zip_bytes(disk(), sizes_follow=sizes_follow)
    cut = content[: content.index(b"track39.0.raw") + 200]
    *whole, damaged = open_capture(saved(tmp_path, cut)).tracks
    assert [len(track.load()) for track in whole] == [500, 501]
    with pytest.raises(InputError, match=r"track 39\.0: the zip archive is cut"):
        damaged.load()


# 2,400 intervals of 2,000 ticks, two bytes each, take 200 ms.
REVOLUTION = kryoflux_flux([2000] * 2400)


def revolutions(count, lead_in=b""):
    starts = (len(lead_in) + n * len(REVOLUTION) for n in range(count + 1))
    start = kryoflux_block(4, b"name=test\0") + lead_in
    return start + REVOLUTION.join(map(kryoflux_index, starts))


def checkpoint(position):
    return kryoflux_block(1, struct.pack("<2I", position, 0))


@pytest.mark.parametrize(
    ("content", "count", "cause"),
    [
        (revolutions(3), 3, "no end block"),
        (revolutions(2, REVOLUTION[:500]) + REVOLUTION[:501], 2, "no end block"),
        (revolutions(3)[:-5], 2, "no end block"),
        (revolutions(1) + bytes(3000), 1, "no end block"),
        (revolutions(2) + kryoflux_end(9600, result=1), 2, "overran"),
        (
            revolutions(1)
            + checkpoint(4800)
            + REVOLUTION[9:]
            + kryoflux_index(9600)
            + kryoflux_end(9600),
            1,
            "marked as",
        ),
    ],
    ids=["no end", "cut value", "cut block", "padded", "overrun", "lost bytes"],
)
def test_a_broken_stream_gives_the_whole_revolutions_before_the_break(
    tmp_path, content, count, cause
):
    flux = first_track(tmp_path, content)
    assert ticks(np.diff(flux.times_ns, prepend=0)) == [2000] * 2400 * count
    assert flux.whole_turns and len(flux.index_ns) == count + 1
    assert cause in flux.note and f"{count} whole revolution" in flux.note


def test_a_cut_stream_with_no_index_needs_the_length_of_a_revolution(tmp_path):
    flux = first_track(tmp_path, checkpoint(0) + REVOLUTION * 2 + b"\7")
    assert len(flux) == 4800 and "first 400 ms" in flux.note
    with pytest.raises(InputError, match="no end block"):
        first_track(tmp_path, checkpoint(0) + REVOLUTION[:4000])


@pytest.mark.parametrize("sizes_follow", [False, True])
def test_the_stream_at_the_cut_of_a_zip_gives_its_whole_revolutions(tmp_path, sizes_follow):
    rest = np.random.default_rng(1).integers(90, 200, 5000, dtype=np.uint8).tobytes()
    content = zip_bytes({"track00.0.raw": revolutions(2) + rest}, sizes_follow=sizes_follow)
    flux = first_track(tmp_path, content[:-1000])
    assert len(flux) == 4800 and "2 whole revolutions" in flux.note


def test_a_set_of_gzipped_streams(tmp_path):
    for name, content in disk().items():
        path = saved(tmp_path, gzip.compress(content), name + ".gz")
    assert_whole_disk(path)
    assert_whole_disk(tmp_path)
