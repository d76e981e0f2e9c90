"""Whatever a file holds, a reader gives flux or a one-line InputError that names the file."""

import gzip
import os
import pickle
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fluxmodels.errors import InputError
from fluxmodels.files import limits, open_capture
from support import flux_files as make
from support.alterations import EDITS, altered, seeded

TIMES_NS = make.mfm_like_ns(80)
WORDS = np.diff(TIMES_NS, prepend=0) // 25
LEVELS = make.pulse_levels(TIMES_NS, 500, 500)
STREAM = make.kryoflux_bytes([*WORDS, 70_000], "sck=24000000")
STREAMS = {"a/track00.0.raw": STREAM, "a/track00.1.raw": STREAM}
METADATA = "samplerate=2 MHz\nunitsize=1\nprobe1=a\ncapturefile=logic-1\n"
SAMPLES = {
    "scp": make.scp_bytes({entry: [(20_000, WORDS)] * 2 for entry in (0, 1)}, entries=4),
    "kryoflux": STREAM,
    "zip": make.zip_bytes(STREAMS),
    "zip with sizes last": make.zip_bytes(STREAMS, sizes_follow=True),
    "gzip": gzip.compress(STREAM, mtime=0),
    "zipped scp": make.zip_bytes({"a.scp": make.scp_bytes({0: [(20_000, WORDS)] * 2}, entries=1)}),
    "hfe": make.hfe_bytes([[b"\x92\x49" * 50] * 2]),
    "hfe 3": make.hfe_bytes([[bytes.fromhex("f1f24892f30249f4f0aa") * 20] * 2], version=3),
    "sigrok": make.sigrok_bytes({0: LEVELS}, rate="2 MHz", chunk_bytes=500),
    "csv edges": make.csv_text(TIMES_NS).encode(),
    "csv samples": ("; Samplerate: 2 MHz\nV\n" + "".join(f"{3.3 * v}\n" for v in LEVELS)).encode(),
    "csv utf-16": make.csv_text(TIMES_NS, "Zeit (ms);D", "{ms};{level}").encode("utf-16"),
    "vcd": make.vcd_text(TIMES_NS).encode(),
}
pytestmark = [pytest.mark.filterwarnings("error::RuntimeWarning"), pytest.mark.timeout(300)]


def load_all(path):
    """The recordings that load. Every refusal must be one printable line that names the file."""
    recordings, errors, tracks = [], [], ()
    try:
        tracks = open_capture(path).tracks
    except InputError as error:
        errors.append(str(error))
    for track in tracks:
        try:
            recordings.append(track.load())
        except InputError as error:
            errors.append(str(error))
    assert all(error.startswith(f"{path}: ") and error.isprintable() for error in errors), errors
    assert recordings or not tracks
    return recordings


@pytest.mark.parametrize("kind", SAMPLES)
def test_the_samples_load_under_any_name_and_in_another_process(tmp_path, kind):
    for track in open_capture(make.saved(tmp_path, SAMPLES[kind], "my DISK.Hfe")).tracks:
        assert not track.load().note
        assert len(pickle.loads(pickle.dumps(track)).load()) >= 80


@pytest.mark.parametrize("kind", SAMPLES)
@seeded
@given(share=st.floats(0, 1))
def test_cut_files(tmp_path, kind, share):
    content = SAMPLES[kind]
    whole = load_all(make.saved(tmp_path, content))[0]
    for recording in load_all(make.saved(tmp_path, content[: int(share * len(content))])):
        # Text has no end mark, so a cut there only shortens the track.
        count = len(recording) if recording.note or kind.startswith(("csv", "vcd")) else None
        assert recording.times_ns.tolist() == whole.times_ns[:count].tolist()


@pytest.mark.parametrize("kind", SAMPLES)
@seeded
@given(edits=EDITS)
def test_altered_files(tmp_path, kind, edits):
    load_all(make.saved(tmp_path, altered(SAMPLES[kind], edits)))


@seeded
@given(edits=EDITS)
def test_altered_sigrok_metadata(tmp_path, edits):
    members = {"metadata": altered(METADATA.encode(), edits), "logic-1-1": LEVELS.tobytes()}
    load_all(make.saved(tmp_path, make.zip_bytes(members)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (bytes(5000), "not a capture"),
        (np.random.default_rng(1).bytes(5000), "not a capture"),
        (b"Dear reader,\nthis is a letter.\n", "not a capture"),
        (make.zip_bytes({"letter.txt": "hello"}), "holds no KryoFlux streams"),
        (make.zip_bytes(STREAMS, zipfile.ZIP_BZIP2), "not packed with deflate"),
        (SAMPLES["sigrok"][:-60], "zip archive is cut"),
    ],
    ids=["empty", "zeros", "random", "text", "foreign zip", "bzip2", "cut session"],
)
def test_a_foreign_file_is_named_with_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=rf"disk\.scp: .*{cause}"):
        open_capture(make.saved(tmp_path, content, "disk.scp"))


DSVIEW = make.zip_bytes({"header": "[version]", "session": "{}", "L-0/0": bytes(100)})
UNREAD = {
    "FluxEngine": b"\x08" + bytes([0x78 | 128, 0x6A | 128, 0x31 | 128, 0x33 | 128, 4]) + b"\x10\2",
    "old FluxEngine": b"SQLite format 3\0\x10\0",
    "MFI": b"MESSFLOPPYIMAGE\0\x50\0\0\0",
    "A2R": b"A2R3\xff\n\r\nINFO",
    "86F": b"86BF\x0c\x02\x88\x10",
    "DSView": DSVIEW,
    "IMD": b"IMD 1.18: 01/01/1990",
    "tar": b"track00.0.raw".ljust(257, b"\0") + b"ustar\x0000",
}


@pytest.mark.parametrize("title", UNREAD)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_known_format_that_is_not_read_is_named(tmp_path, title, pack):
    with pytest.raises(InputError, match=f"it is .*{title}.* not read"):
        open_capture(make.saved(tmp_path, pack(UNREAD[title])))


def test_paths_that_are_no_capture(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    causes = {"absent": "No such file", "pipe": "not an ordinary file", "": "no KryoFlux streams"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            open_capture(tmp_path / name)


def test_a_file_above_the_limit(tmp_path):
    path = make.saved(tmp_path, SAMPLES["scp"])
    os.truncate(path, limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="the limit is 4,294,967,296"):
        open_capture(path)


def with_stated_size(archive, size):
    entries = archive.split(b"PK\x01\x02")
    sized = [entry[:20] + struct.pack("<I", size) + entry[24:] for entry in entries[1:]]
    return b"PK\x01\x02".join([entries[0], *sized])


def peak_bytes(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("stated_size", "cause"),
    [(1000, "damaged"), (1 << 30, "the limit is 67,108,864"), (3 << 30, "the limit is 4,294")],
)
def test_a_zip_bomb_is_never_unpacked(tmp_path, stated_size, cause):
    bomb = make.zip_bytes(dict.fromkeys(STREAMS, bytes(16 << 20)))
    path = make.saved(tmp_path, with_stated_size(bomb, stated_size))

    def refused():
        with pytest.raises(InputError, match=cause):
            open_capture(path)

    assert peak_bytes(refused) < 4 << 20


def test_a_long_session_is_streamed(tmp_path):
    content = make.sigrok_bytes({0: np.pad(LEVELS, 20_000_000)}, rate="2 MHz")
    path = make.saved(tmp_path, content)
    assert peak_bytes(lambda: open_capture(path)) < 10 << 20


@pytest.mark.parametrize(
    "setting", [{"time_unit": "hours"}, {"sample_rate_hz": float("nan")}, {"signal": "edges"}]
)
def test_a_bad_setting_names_its_flag(tmp_path, setting):
    with pytest.raises(InputError, match=r"--(time-unit|sample-rate|signal) is"):
        open_capture(make.saved(tmp_path, SAMPLES["vcd"]), **setting)
