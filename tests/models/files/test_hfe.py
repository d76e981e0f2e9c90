import numpy as np
import pytest

from fluxmodels.errors import InputError
from fluxmodels.files import open_capture
from support.flux_files import first_track, hfe_bytes, saved


def version_3(folder, text):
    return first_track(folder, hfe_bytes([[bytes.fromhex(text)]], version=3))


def test_sides_alternate_in_half_blocks_and_padding_is_no_flux(tmp_path):
    sides = [b"\x80" + bytes(298) + b"\x01", bytes(256) + b"\x40" + bytes(43)]
    capture = open_capture(saved(tmp_path, hfe_bytes([[bytes(10)] * 2, sides])))
    assert [track.name for track in capture.tracks] == ["0.0", "0.1", "1.0", "1.1"]
    assert len(capture.track(0, 1).load()) == 0
    assert (capture.track(1, 0).load().times_ns / 2000).tolist() == [0.5, 2399.5]
    assert (capture.track(1, 1).load().times_ns / 2000).tolist() == [2049.5]
    assert capture.track(2, 0) is None


@pytest.mark.parametrize(
    ("rate_kbps", "rpm", "revolution_ns"),
    [(502, 300, 800 * 1e6 / 1004), (0, 0, 200e6), (0xFFFF, 360, 60e9 / 360)],
)
def test_the_header_rate_or_else_the_revolution_sets_the_window(
    tmp_path, rate_kbps, rpm, revolution_ns
):
    flux = first_track(tmp_path, hfe_bytes([[b"\xaa" * 100]], rate_kbps=rate_kbps, rpm=rpm))
    assert flux.index_ns == pytest.approx([0, revolution_ns])
    assert flux.intervals_ns == pytest.approx(revolution_ns / 400)


def test_a_track_is_a_circle(tmp_path):
    flux = first_track(tmp_path, hfe_bytes([[b"\x49\x12"]]))
    assert flux.circular and flux.whole_turns
    wrapped = flux.wrapped(10_000)
    assert (wrapped.intervals_ns / 2000).tolist() == [3, 3, 4, 3, 3, 3]
    assert (wrapped.index_ns.tolist(), wrapped.duration_ns) == ([0, 32_000], 42_000)


def test_opcodes_are_windows_in_version_1(tmp_path):
    assert len(first_track(tmp_path, hfe_bytes([[b"\xf0\xf1"]]))) == 9


@pytest.mark.parametrize(
    ("text", "times_us", "index_us", "revolution_us"),
    [
        ("80 f0 f0 80", [1, 17], [0, 32], 32),
        ("80 f1 80", [1, 17], [16], 32),
        ("f1 f2 24 80 f2 48 80", [0.5, 9], [0, 24], 24),
        ("80 f2 48 80 f2 24", [0.5, 9], [0, 24], 24),
        ("f3 05 85 80", [1, 5, 7], [0, 22], 22),
        ("80 f4 f3 04 f4 80", [1, 41], [0, 56], 56),
        ("f2 f3 80", [3.375], [0, 54], 54),
        ("80 f2", [1], [0, 16], 16),
        ("80 f5 ff 80 f7", [1, 17], [0, 32], 32),
    ],
    ids=["nop", "index", "rate", "rate wraps", "skip", "weak", "operand", "cut opcode", "reserved"],
)
def test_version_3_opcodes(tmp_path, text, times_us, index_us, revolution_us):
    flux = version_3(tmp_path, text)
    np.testing.assert_allclose(flux.times_ns / 1000, times_us)
    np.testing.assert_allclose(flux.index_ns / 1000, index_us)
    assert flux.duration_ns / 1000 == pytest.approx(revolution_us)


def test_a_cut_file_gives_the_tracks_before_the_cut(tmp_path):
    content = hfe_bytes([[b"\xaa" * 600]] * 2)
    whole, cut = open_capture(saved(tmp_path, content[:-600])).tracks
    assert len(whole.load()) == 2400
    with pytest.raises(InputError, match=r"track 1\.0: cut"):
        cut.load()
    with pytest.raises(InputError, match="no other track is whole"):
        open_capture(saved(tmp_path, content[:1500]))
