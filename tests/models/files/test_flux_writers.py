import struct

import numpy as np
import pytest

from fluxmodels.errors import InputError
from fluxmodels.files import open_capture, write_flux, write_hfe, write_scp
from fluxmodels.flux import Flux
from support.flux_files import mfm_like_ns
from support.peers import run_peer

TIMES_NS = mfm_like_ns()
END_NS = TIMES_NS[-1]
REVOLUTION = Flux(TIMES_NS, [0, END_NS])


def loaded(path):
    return {track.name: track.load() for track in open_capture(path).tracks}


def test_scp_keeps_whole_revolutions_under_their_own_track_numbers(tmp_path):
    times_ns = np.concatenate([TIMES_NS + revolution * END_NS for revolution in range(4)]) + 10.3
    revolutions = Flux(times_ns, END_NS * np.arange(1, 4) + 500)
    write_scp(tmp_path / "a", [(39, 0, revolutions), (39, 1, REVOLUTION)], rpm=360, tpi=96)
    tracks = loaded(tmp_path / "a")
    assert list(tracks) == ["39.0", "39.1"]
    expected_ns = times_ns[600:1800] - END_NS - 500
    np.testing.assert_allclose(tracks["39.0"].times_ns, expected_ns, atol=12.5)
    assert tracks["39.0"].index_ns.tolist() == [0, END_NS, 2 * END_NS]
    assert tracks["39.1"].times_ns.tolist() == TIMES_NS.tolist()
    content = (tmp_path / "a").read_bytes()
    assert list(content[5:12]) == [2, 78, 79, 0x87, 0, 0, 0]
    assert struct.unpack_from("<I", content, 12)[0] == sum(content[16:])


def test_scp_never_writes_an_interval_as_a_bare_overflow(tmp_path):
    times_ns = 25.0 * np.cumsum([0, 0, 100, 65536, 200, 3 * 65536 + 7, 160])
    write_scp(tmp_path / "a", [(0, 1, Flux(times_ns))])
    flux = loaded(tmp_path / "a")["0.1"]
    np.testing.assert_allclose(flux.times_ns, times_ns, atol=50)
    assert not len(flux.index_ns)


@pytest.mark.parametrize(
    ("code", "cell_ns", "header_kbps"), [("mfm", 2000, 250), ("fm", 4000, 250)]
)
def test_hfe_rounds_each_interval_to_the_grid(tmp_path, code, cell_ns, header_kbps):
    exact_ns = mfm_like_ns(cell_ns=cell_ns)
    uneven_ns = 1.03 * exact_ns + np.random.default_rng(1).uniform(-0.15, 0.15, 600) * cell_ns
    tracks = [(200, 1, Flux(uneven_ns, [0, uneven_ns[-1] + cell_ns]))]
    write_hfe(tmp_path / "a", tracks, rate_kbps=5e5 / cell_ns, code=code)
    capture = open_capture(tmp_path / "a")
    assert capture.tracks[-1].name == "200.1"
    assert capture.tracks[-1].load().intervals_ns.tolist() == np.diff(exact_ns).tolist()
    blank = capture.track(199, 0).load()
    assert (len(blank), blank.duration_ns) == (0, 200e6)
    assert struct.unpack_from("<H", (tmp_path / "a").read_bytes(), 12)[0] == header_kbps


def interrupted():
    yield 0, 0, REVOLUTION
    raise KeyboardInterrupt


@pytest.mark.parametrize("name", ["disk.scp", "disk.HFE"])
@pytest.mark.parametrize(
    ("tracks", "error", "cause"),
    [
        (interrupted, KeyboardInterrupt, None),
        (list, InputError, "no tracks"),
        (lambda: [(0, 0, REVOLUTION)] * 2, InputError, "twice"),
        (lambda: [(255, 0, REVOLUTION)], InputError, "no place for track 255.0"),
    ],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, name, tracks, error, cause):
    path = tmp_path / name
    path.write_text("old")
    with pytest.raises(error, match=cause):
        write_flux(path, tracks(), rate_kbps=250)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.parametrize(("name", "cause"), [("a.hfe", "too long for HFE"), ("a.raw", ".scp or")])
def test_what_a_format_cannot_hold_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_flux(tmp_path / name, [(0, 0, REVOLUTION)], rate_kbps=1000)


@pytest.fixture
def real_cylinders(captures, tmp_path):
    """Write the first and last cylinder of a real disk, and give the file and their data."""

    def write(name):
        tracks = open_capture(captures / "pc360k_kryoflux.zip").tracks
        placed = ((t.cylinder, t.side, t.load()) for t in tracks[:2] + tracks[-2:])
        write_flux(tmp_path / name, placed, rate_kbps=250)
        return tmp_path / name, outer_cylinders(captures / "pc360k.img")

    return write


def outer_cylinders(image):
    content = image.read_bytes()
    return content[:9216] + content[39 * 9216 :]


@pytest.mark.parametrize("name", ["disk.scp", "disk.hfe"])
def test_greaseweazle_reads_our_files(tmp_path, real_cylinders, name):
    path, expected = real_cylinders(name)
    image = tmp_path / "back.img"
    said = run_peer("gw", "convert", "--format=ibm.360", "--tracks=c=0,39", path, image)
    assert "WARNING" not in said
    assert outer_cylinders(image) == expected


def test_floptool_reads_our_hfe(tmp_path, real_cylinders):
    path, expected = real_cylinders("disk.hfe")
    run_peer("floptool", "flopconvert", "hfe", "pc", path, tmp_path / "back.img")
    assert outer_cylinders(tmp_path / "back.img") == expected
