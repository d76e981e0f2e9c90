"""False sizes, duplicate IDs, two codes on one track, and flux that runs backwards."""

from dataclasses import replace

import numpy as np
import pytest

from decode.made_tracks import Made, pulse_times, random_sectors, track_cells
from fluxbench.decode import decode_flux
from fluxmodels.codes import Crc
from fluxmodels.flux import Flux


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def played(rng, cells, revolutions=1, *, index=True, rate_kbps=250, jitter=0.02):
    times_ns, end_ns = pulse_times(cells * revolutions, rate_kbps, rng, jitter=jitter)
    return Flux(times_ns, np.linspace(0, end_ns, revolutions + 1) if index else [], end_ns)


def good_data(track):
    return [
        (sector.r, sector.data if sector.status == "good" else None) for sector in track.sectors
    ]


@pytest.mark.parametrize("code", ["fm", "mfm"])
@pytest.mark.parametrize(
    ("n", "size"), [(0, 512), (1, 1024), (2, 256), (3, 512), (6, 128), (255, 512)]
)
def test_a_false_size_is_found_and_marked(code, n, size, rng):
    sectors = [
        *random_sectors(rng, [1, 2], size, n=n),
        Made(3, bytes(256)),
        Made(4, bytes(size), n=n),
    ]
    track = decode_flux(played(rng, track_cells(code, sectors, length_bytes=6250), 2))
    assert good_data(track) == [(sector.r, sector.data) for sector in sectors]
    stated = 128 << n % 8
    sizes = [(sector.size, sector.stated_size) for sector in track.sectors]
    assert sizes == [(size, stated), (size, stated), (256, None), (size, stated)]
    assert (track.orphan_data, track.content) == (False, None)


def test_a_damaged_sector_takes_the_true_size_of_its_neighbours(rng):
    a, b = random_sectors(rng, [1, 2], 512, n=0)
    track = decode_flux(played(rng, track_cells("mfm", [a, replace(b, data_error=1)])))
    assert [(s.status, s.data) for s in track.sectors] == [("good", a.data), ("bad-crc", b.data)]


@pytest.mark.parametrize("fill", [None, 0x00, 0xE5])
def test_an_ordinary_bad_sector_is_checked_at_no_other_size(fill, rng, monkeypatch):
    lengths, verify = set(), Crc.verify
    monkeypatch.setattr(
        Crc, "verify", lambda crc, body: lengths.add(len(body)) or verify(crc, body)
    )
    sectors = random_sectors(rng, [1, 2, 3], 512)
    sectors[1] = Made(2, sectors[1].data if fill is None else bytes([fill]) * 512, data_error=1)
    track = decode_flux(played(rng, track_cells("mfm", sectors)))
    assert (track.sectors[1].status, track.sectors[1].stated_size) == ("bad-crc", None)
    assert {length for length in lengths if length > 100} == {4 + 512 + 2}


@pytest.mark.parametrize(("revolutions", "index"), [(1, True), (3, True), (2, False)])
@pytest.mark.parametrize(
    "numbers", [[1, 2, 3, 4, 5, 6, 7, 8, 1], [1, 2, 2, 3], [1, 2, 3, 4, 5, 6, 7, 8, 1, 2], [1] * 9]
)
def test_duplicate_ids_each_keep_their_place(numbers, revolutions, index, rng):
    sectors = random_sectors(rng, numbers, 512)
    cells = track_cells("mfm", sectors, gap3=45, length_bytes=6250)
    track = decode_flux(played(rng, cells, revolutions, index=index))
    assert good_data(track) == [(sector.r, sector.data) for sector in sectors]
    others = [{other.data for other in sectors if other.r == s.r} - {s.data} for s in sectors]
    assert [set(sector.other_copies) for sector in track.sectors] == others


@pytest.mark.parametrize("error", [0, 1])
def test_a_duplicate_is_not_hidden_by_its_twin(error, rng):
    a, b, c = random_sectors(rng, [1, 2, 3])
    cells = track_cells("mfm", [a, b, replace(a, data_error=error), c], length_bytes=6250)
    track = decode_flux(played(rng, cells, 2))
    assert good_data(track) == [
        (1, a.data),
        (2, b.data),
        (1, None if error else a.data),
        (3, c.data),
    ]
    assert not any(sector.other_copies for sector in track.sectors)


@pytest.mark.parametrize("revolutions", [1, 2])
@pytest.mark.parametrize("codes", [("fm", "mfm"), ("mfm", "fm"), ("mfm", "fm", "mfm")])
def test_fm_and_mfm_sectors_of_one_number_keep_their_order(codes, revolutions, rng):
    parts = [
        (code, random_sectors(rng, [k // 2 * 2, k // 2 * 2 + 1])) for k, code in enumerate(codes)
    ]
    half_rate = {ord("0"): "00", ord("1"): "10"}
    cells = "".join(track_cells(*p).translate(half_rate if p[0] == "fm" else {}) for p in parts)
    track = decode_flux(played(rng, cells.ljust(100_000, "x").replace("xx", "10"), revolutions))
    read = [(sector.code, sector.r, sector.data) for sector in track.sectors]
    assert read == [(code, s.r, s.data) for code, sectors in parts for s in sectors]
    assert not any(sector.other_copies for sector in track.sectors)


@pytest.mark.parametrize("code", ["fm", "mfm"])
def test_flux_that_runs_backwards_is_read_and_marked(code, rng):
    sectors = random_sectors(rng, [1, 2, 3])
    cells = track_cells(code, sectors, length_bytes=6250)
    for step in (1, -1):
        track = decode_flux(played(rng, cells[::step], 2))
        assert good_data(track) == [(sector.r, sector.data) for sector in sectors]
        assert (track.backward, track.content) == (step < 0, None)
