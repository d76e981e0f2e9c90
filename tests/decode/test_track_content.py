"""What a track without sectors is said to hold, and that the decoder soon gives up on it."""

import numpy as np
import pytest

from decode.made_tracks import plain_cells, pulse_times, random_sectors, track_cells
from fluxbench.decode import Options, decode_flux
from fluxbench.decode.content import content_of
from fluxbench.decode.reader_model import compiled
from fluxbench.decode.track import decode_track
from fluxmodels.files import open_capture
from fluxmodels.flux import Flux
from support.peers import run_peer

COUNT = 40_000
BLANK = {
    "empty": ("no-flux", lambda rng: []),
    "a few pulses": ("no-flux", lambda rng: rng.exponential(2e6, 100)),
    "skewed": ("noise", lambda rng: 1200 + rng.gamma(2, 1500, COUNT)),
    "Poisson": ("noise", lambda rng: rng.exponential(3000, COUNT)),
    "even": ("noise", lambda rng: rng.uniform(2000, 8000, COUNT)),
    "narrow": ("noise", lambda rng: rng.lognormal(8, 0.25, COUNT)),
    "in whole windows": ("noise", lambda rng: 2000 * np.ceil(rng.gamma(2, 1, COUNT))),
    "exact tone": ("tone", lambda rng: np.full(COUNT, 4000)),
    "spliced tone": ("tone", lambda rng: np.insert(rng.normal(4e3, 99, COUNT), 999, [9e3, 2e3])),
}
PEER_FORMATS = {
    "commodore.1541": ("gcr", 308),
    "apple2.appledos.140": ("gcr", 255),
    "hp.mmfm.9885": ("m2fm", 500),
    "northstar.mfm.ss": ("mfm", 250),
    "dec.rx02": ("rx02", 500),
}


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize("name", BLANK)
def test_a_blank_track_holds_no_data(name, rng):
    kind, intervals_ns = BLANK[name]
    content = decode_flux(Flux(np.cumsum(intervals_ns(rng)))).content
    assert (content.kind, content.holds_data) == (kind, False)


@pytest.mark.parametrize("name", PEER_FORMATS)
def test_a_code_that_is_not_read_is_named_with_little_work(name, rng, tmp_path):
    """Cylinder 0 has random data, and cylinder 1 is mostly zeros."""
    (tmp_path / "in.img").write_bytes(rng.bytes(5000))
    run_peer(
        "gw",
        "convert",
        "--format",
        name,
        "--tracks=c=0-1:h=0",
        *(tmp_path / n for n in ("in.img", "out.scp")),
    )
    kind, rate_kbps = PEER_FORMATS[name]
    for track in open_capture(tmp_path / "out.scp").tracks:
        flux, pulses = track.load(), []
        with compiled() as model, model.start() as play:

            def counting(request, pulses=pulses, play=play):
                pulses.append(len(request.pulses))
                return play(request)

            result = decode_track(counting, flux, (0, 0), Options(), lambda _: None)
        assert (result.content.kind, result.content.holds_data) == (kind, True)
        assert result.content.rate_kbps == pytest.approx(rate_kbps, rel=0.01)
        assert f"{kind.upper()} at " in str(result.content)
        assert {sector.status for sector in result.sectors} <= {"no-data"}
        assert sum(pulses) < 10 * len(flux)


@pytest.mark.parametrize("jitter", [0, 0.04, 0.1])
@pytest.mark.parametrize(("code", "rate_kbps"), [("fm", 125), ("mfm", 253), ("mfm", 5000)])
def test_data_with_no_marks_is_named_by_its_code(code, rate_kbps, jitter, rng):
    times_ns, _ = pulse_times(plain_cells(code, rng.bytes(5000)), rate_kbps, rng, jitter=jitter)
    content = content_of(Flux(times_ns))
    assert (content.kind, content.rate_kbps) == (code, pytest.approx(rate_kbps, rel=0.01))


@pytest.mark.parametrize("name", ["ACB2370A", "ACB4070", "OMTI8247", "WD1003V-SR1"])
def test_real_rll_is_named(name, captures):
    content = content_of(open_capture(captures / f"hdd_rll_{name}.sr").tracks[0].load())
    assert (content.kind, content.rate_kbps) == ("rll", pytest.approx(7500, rel=0.01))


def test_a_track_that_is_half_noise_is_not_blank(rng):
    cells = plain_cells("mfm", b"".join(bytes(20) + rng.bytes(300) for _ in range(9)))
    times_ns, end_ns = pulse_times(cells, 250, rng)
    noise_ns = end_ns + np.cumsum(rng.exponential(4000, 25_000))
    assert content_of(Flux(np.append(times_ns, noise_ns))).holds_data


@pytest.mark.parametrize("is_gap", [False, True])
def test_data_beside_the_sectors_is_reported_but_a_long_gap_is_not(is_gap, rng):
    rest = b"\x4e" * 4000 if is_gap else rng.bytes(4000)
    cells = track_cells("mfm", random_sectors(rng, [1, 2])) + plain_cells("mfm", rest)
    track = decode_flux(Flux(pulse_times(cells, 250, rng, jitter=0.08)[0]))
    assert len(track.sectors) == 2
    assert (track.content and track.content.kind) == (None if is_gap else "mfm")
