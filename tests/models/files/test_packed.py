"""Captures inside zip and gzip files."""

import gzip
import tempfile

import numpy as np
import pytest

from fluxmodels.errors import InputError
from fluxmodels.files import open_capture, packed
from support import flux_files as make

TIMES_NS = make.mfm_like_ns()
WORDS = np.diff(TIMES_NS, prepend=0) // 25
CAPTURES = {
    "disk.scp": make.scp_bytes({0: [(0, WORDS)]}),
    "disk.sr": make.sigrok_bytes({0: make.pulse_levels(TIMES_NS, 100)}),
    "disk.csv": make.csv_text(TIMES_NS).encode(),
    "DISK.VCD": make.vcd_text(TIMES_NS).encode(),
    "no suffix": make.kryoflux_bytes(WORDS, "sck=40000000"),
}
SCP = CAPTURES["disk.scp"]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    return tmp_path / "scratch"


@pytest.mark.parametrize("name", CAPTURES)
@pytest.mark.parametrize("kind", ["zip", "gzip", "zip in gzip"])
def test_a_packed_capture_reads_as_the_plain_one(tmp_path, name, kind):
    content = CAPTURES[name]
    if kind != "gzip":
        others = {"a/": b"", "a/read me.txt": b"hi", f"__MACOSX/a/._{name}": b"\0\5"}
        content = make.zip_bytes(others | {f"a/{name}": content})
    path = make.saved(tmp_path, content if kind == "zip" else gzip.compress(content))
    capture = open_capture(path)
    assert capture.path == capture.tracks[0].path == path
    np.testing.assert_allclose(capture.tracks[0].load().times_ns, TIMES_NS)


def test_a_photograph_and_a_log_are_not_the_capture(tmp_path):
    members = {"label.jpg": bytes(9000), "log.csv": "1,2\n", "disk.scp": SCP}
    capture = open_capture(make.saved(tmp_path, make.zip_bytes(members)))
    assert capture.notes["unpacked from"] == "disk.scp"


def test_the_unpacked_file_lasts_as_long_as_a_track_and_ignores_its_name(tmp_path, scratch):
    (track,) = open_capture(make.saved(tmp_path, make.zip_bytes({"../../a.scp": SCP}))).tracks
    assert len(track.load()) == len(TIMES_NS)
    assert not list(tmp_path.rglob("a.scp"))
    del track
    assert not list(scratch.iterdir())


def test_a_cut_gzip_of_text_says_so(tmp_path):
    content = gzip.compress(make.vcd_text(make.mfm_like_ns(40_000)).encode(), 1)
    assert "the gzip file is cut" in make.first_track(tmp_path, content[:-2000]).note
    with pytest.raises(InputError, match="the gzip file is cut"):
        make.first_track(tmp_path, content[:20_000])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (make.zip_bytes({"a.scp": SCP, "b.scp": SCP}), r"2 captures \('a.scp', 'b.scp'\)"),
        (make.zip_bytes({"a.scp": SCP[:100]}), "'a.scp': cut or damaged"),
        (make.zip_bytes({}), "is empty"),
        (gzip.compress(b"a letter"), "not a capture"),
        (gzip.compress(SCP)[:-8] + bytes(8), "gzip file is damaged"),
        (gzip.compress(gzip.compress(gzip.compress(SCP))), "3 archives deep; the limit is 2"),
        (gzip.compress(bytes(3 << 20)), "the limit is 1,048,576"),
    ],
    ids=["two", "damaged capture", "empty", "foreign", "bad CRC", "nested", "too large"],
)
def test_a_refusal_names_its_cause_and_leaves_nothing(
    tmp_path, scratch, monkeypatch, content, cause
):
    monkeypatch.setattr(packed, "MAX_UNPACKED_BYTES", 1 << 20)
    with pytest.raises(InputError, match=cause):
        open_capture(make.saved(tmp_path, content))
    assert not list(scratch.iterdir())
