"""sigrok sessions, and through them the choice of probe and edge that CSV and VCD share."""

import numpy as np
import pytest

from fluxmodels.errors import InputError
from fluxmodels.files import analyser, open_capture, parse_sample_rate
from support.flux_files import (
    first_track,
    mfm_like_ns,
    pulse_levels,
    saved,
    sigrok_bytes,
    zip_bytes,
)

TIMES_NS = mfm_like_ns()
DATA = pulse_levels(TIMES_NS, 100, count=40_000)
OTHER_NS = mfm_like_ns(seed=2)
OTHER = pulse_levels(OTHER_NS, 100, count=len(DATA))
CLOCK = (np.arange(len(DATA)) / 2.4 % 1 < 0.5).astype(np.uint8)
NOISE = np.random.default_rng(3).integers(0, 2, len(DATA), dtype=np.uint8)


def assert_reads(folder, content, expected_ns=TIMES_NS, **settings):
    np.testing.assert_allclose(first_track(folder, content, **settings).times_ns, expected_ns)


@pytest.mark.parametrize(("unit_bytes", "bit"), [(1, 0), (1, 7), (2, 9), (3, 23), (8, 62)])
@pytest.mark.parametrize("chunk_bytes", [None, 3001])
def test_any_unit_size_in_one_file_or_many_chunks(tmp_path, unit_bytes, bit, chunk_bytes):
    content = sigrok_bytes({bit: DATA}, unit_bytes=unit_bytes, chunk_bytes=chunk_bytes)
    capture = open_capture(saved(tmp_path, content))
    (track,) = capture.tracks
    assert (track.name, capture.notes["data channel"]) == ("0.0", f"D{bit}")
    assert track.load().times_ns.tolist() == TIMES_NS.tolist()
    assert track.load().duration_ns == 4e6


@pytest.mark.parametrize("inverted", [0, 1])
@pytest.mark.parametrize("width_ns", [100, 1000, 3500])
def test_the_leading_edge_is_taken_even_of_wide_pulses(tmp_path, inverted, width_ns):
    assert_reads(tmp_path, sigrok_bytes({0: pulse_levels(TIMES_NS, 100, width_ns) ^ inverted}))


def test_pulses_of_uneven_width(tmp_path):
    wide = np.random.default_rng(4).random(len(TIMES_NS)) < 0.5
    assert_reads(tmp_path, sigrok_bytes({0: DATA | pulse_levels(TIMES_NS[wide], 100, 900, 40_000)}))


def test_a_capture_that_starts_inside_a_pulse(tmp_path):
    first = int(TIMES_NS[0]) // 100 + 1
    assert_reads(tmp_path, sigrok_bytes({0: DATA[first:]}), TIMES_NS[1:] - 100 * first)


def test_a_level_that_toggles_at_each_transition(tmp_path):
    toggling = np.cumsum(pulse_levels(TIMES_NS, 100, 100), dtype=np.uint8) & 1
    assert_reads(tmp_path, sigrok_bytes({0: toggling}))


def blank_hard_disk_ns():
    """5 Mbit/s MFM: 200 ns between transitions, but for an ID field and gap now and then."""
    windows = np.full((8, 4000), 2)
    windows[:, :250] = np.random.default_rng(5).integers(2, 5, (8, 250))
    return 100.0 * np.cumsum(windows) + 1000


@pytest.mark.parametrize("rate_mhz", [24, 50, 200])
@pytest.mark.parametrize("signal", ["pulses", "level"])
def test_a_blank_track_that_is_nearly_a_square_wave(tmp_path, signal, rate_mhz):
    times_ns = blank_hard_disk_ns()
    edges_ns = times_ns if signal == "level" else np.sort(np.append(times_ns, times_ns + 100))
    samples_ns = np.arange(0, edges_ns[-1] + 500, 1e3 / rate_mhz)
    levels = (np.searchsorted(edges_ns, samples_ns) % 2).astype(np.uint8)
    (track,) = open_capture(
        saved(tmp_path, sigrok_bytes({0: levels}, rate=f"{rate_mhz} MHz"))
    ).tracks
    assert track.signal == signal
    np.testing.assert_allclose(track.load().times_ns, times_ns, atol=1.01e3 / rate_mhz)


def test_the_other_guess_is_on_offer_unless_the_flag_settles_it(tmp_path):
    path = saved(tmp_path, sigrok_bytes({0: DATA}))
    every_edge = sorted([*TIMES_NS, *TIMES_NS + 400])
    other = open_capture(path).tracks[0].alternative
    assert (other.signal, other.load().times_ns.tolist()) == ("level", every_edge)
    (forced,) = open_capture(path, signal="level").tracks
    assert (forced.alternative, forced.load().times_ns.tolist()) == (None, every_edge)


@pytest.mark.parametrize("chunk_bytes", [None, 100_000])
def test_a_cut_session_gives_its_flux_if_that_is_a_revolution_long(tmp_path, chunk_bytes):
    times_ns = mfm_like_ns(60_000)
    levels = pulse_levels(times_ns, 500, 500)
    content = sigrok_bytes({0: levels}, rate="2 MHz", chunk_bytes=chunk_bytes)
    flux = first_track(tmp_path, content[: len(content) * 3 // 4])
    assert 40_000 < len(flux) < 50_000 and "cut" in flux.note
    assert flux.times_ns.tolist() == times_ns[: len(flux)].tolist()
    with pytest.raises(InputError, match="zip archive is cut"):
        first_track(tmp_path, content[: len(content) // 4])


@pytest.mark.parametrize("kept_edges", [analyser.KEPT_EDGES, 1000])
def test_data_is_told_from_a_clock_noise_and_an_idle_probe(tmp_path, monkeypatch, kept_edges):
    monkeypatch.setattr(analyser, "KEPT_EDGES", kept_edges)
    probes = {0: CLOCK, 1: NOISE, 2: DATA * 0, 5: DATA}
    assert_reads(tmp_path, sigrok_bytes(probes, chunk_bytes=20_000))


def test_both_wires_of_a_pair_are_one_signal(tmp_path):
    assert_reads(tmp_path, sigrok_bytes({0: DATA, 1: DATA ^ 1}))


def test_two_signals_like_data_need_the_flag_unless_a_name_decides(tmp_path):
    content = sigrok_bytes({2: OTHER, 4: DATA})
    with pytest.raises(InputError, match=r"'D2', 'D4'.*--channel"):
        first_track(tmp_path, content)
    for channel in ("D4", "d4", "4", "1"):
        assert_reads(tmp_path, content, channel=channel)
    assert_reads(tmp_path, content, OTHER_NS, channel="D2")
    with pytest.raises(InputError, match=r"--channel 'D9' is none of its channels: 'D2', 'D4'"):
        first_track(tmp_path, content, channel="D9")
    assert_reads(tmp_path, sigrok_bytes({2: OTHER, 4: DATA}, names={2: "WDATA", 4: "/RDATA"}))


@pytest.mark.parametrize(
    ("pulses_ms", "name", "settings", "found"),
    [
        ([10, 210], "D1", {}, True),
        ([10, 13, 210, 213], "D1", {}, True),
        ([10, 26, 42, 58], "D1", {}, False),
        ([10], "D1", {}, False),
        ([10], "INDEX", {}, True),
        ([10], "D1", {"index_channel": "D1"}, True),
    ],
    ids=["a revolution apart", "doubled", "step pulses", "lone", "by its name", "by the flag"],
)
def test_the_index_probe(tmp_path, pulses_ms, name, settings, found):
    data = pulse_levels(mfm_like_ns(40_000), 500, 500)
    index_ns = [1e6 * time for time in pulses_ms]
    index = pulse_levels(index_ns, 500, 2e6, len(data)) ^ 1
    content = sigrok_bytes({0: data, 1: index}, rate="2 MHz", names={1: name})
    assert first_track(tmp_path, content, **settings).index_ns.tolist() == index_ns * found


@pytest.mark.parametrize("rate", ["", "0 Hz", "fast"])
def test_no_usable_sample_rate_names_the_flag(tmp_path, rate):
    content = sigrok_bytes({0: DATA}, rate=rate)
    with pytest.raises(InputError, match="--sample-rate"):
        first_track(tmp_path, content)
    assert_reads(tmp_path, content, sample_rate_hz=10e6)


@pytest.mark.parametrize("text", ["12.5 MHz", "12,5M", "12500 kHz", "12.5e6", "0.0125 GSa/s"])
def test_spellings_of_a_sample_rate(text):
    assert parse_sample_rate(text) == pytest.approx(12.5e6)


RATE = "samplerate=1 MHz\n"


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"metadata": RATE}, "no logic samples"),
        ({"logic-1-1": b"1"}, "no metadata"),
        ({"metadata": RATE + "unitsize=0", "logic-1": b"1"}, "unitsize"),
        ({"metadata": RATE, "logic-1-1": b"1", "logic-1-3": b"1"}, "chunk 2"),
        ({"metadata": RATE, "logic-1": bytes(1000)}, "no channel carries read pulses"),
    ],
)
def test_a_session_that_cannot_be_read_says_why(tmp_path, members, cause):
    with pytest.raises(InputError, match=cause):
        first_track(tmp_path, zip_bytes(members))
