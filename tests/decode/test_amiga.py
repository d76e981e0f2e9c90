"""AmigaDOS tracks, with Greaseweazle as the judge, and the guard on their weak checksum."""

import numpy as np
import pytest

from decode.made_tracks import A1, plain_cells, pulse_times, random_sectors, track_cells
from fluxbench.decode import Options, decode_flux, xor_guard
from fluxmodels.files import open_capture, write_scp
from fluxmodels.flux import Flux
from fluxmodels.tracks import LAYOUTS, SectorSpec, build_track, cells_to_flux
from support.peers import run_peer

FORMATS = [("amiga.amigados", 11), ("amiga.amigados_hd", 22)]
SECTOR_CELLS = 16 * 544


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def some_data(rng, count=11):
    """Random bytes, and the fills that look like a sync field or cancel in an XOR."""
    fills = [bytes(512), b"\xff" * 512, b"DOS\0" * 128]
    return [fills[r // 2 % 3] if r % 2 else rng.bytes(512) for r in range(count)]


def halves(data):
    bits = "".join(f"{byte:08b}" for byte in data)
    return [int(bits[start::2], 2).to_bytes(len(data) // 2, "big") for start in (0, 1)]


def xor_of(parts):
    return bytes(2) + int(np.bitwise_xor.reduce(np.frombuffer(b"".join(parts), ">u2"))).to_bytes(2)


def amiga_cells(data, *, careless=False):
    """With `careless`, each half is encoded as if a one came before it."""
    cells = ""
    for r, content in enumerate(data):
        header = [*halves(bytes([0xFF, 5, r, len(data) - r])), bytes(16)]
        cells += plain_cells("mfm", bytes(2), cells[-1:] or "0") + 2 * A1
        for part in [*header, xor_of(header), xor_of(halves(content)), *halves(content)]:
            cells += plain_cells("mfm", part, "1" if careless else cells[-1])
    return cells + plain_cells("mfm", bytes(8), cells[-1])


def good(flux, **options):
    sectors = decode_flux(flux, options=Options(**options)).sectors
    return {sector.r: sector.data for sector in sectors if sector.status == "good"}


@pytest.mark.parametrize(("name", "count"), FORMATS)
def test_we_read_what_greaseweazle_writes(name, count, rng, tmp_path):
    data = some_data(rng, 4 * count)
    (tmp_path / "in.adf").write_bytes(b"".join(data))
    run_peer(
        "gw",
        "convert",
        "--format",
        name,
        "--tracks=c=1:h=1",
        *(tmp_path / n for n in ("in.adf", "out.scp")),
    )
    track = decode_flux(open_capture(tmp_path / "out.scp").track(1, 1).load())
    read = [(s.c, s.h, s.r, s.status, s.data) for s in track.sectors]
    assert read == [(1, 1, r, "good", data[3 * count + r]) for r in range(count)]
    assert (track.layout, track.orphan_data, track.content) == ("amiga", False, None)


@pytest.mark.parametrize(("name", "count"), FORMATS)
def test_greaseweazle_reads_what_we_write(name, count, rng, tmp_path):
    data = some_data(rng, count)
    sectors = [SectorSpec(1, 1, int(r), data[r]) for r in np.roll(range(count), 4)]
    track = build_track(LAYOUTS["amiga"], sectors, length_bytes=6250 * count // 11)
    write_scp(tmp_path / "in.scp", [(1, 1, cells_to_flux(track.cells, 250e3 * count / 11))])
    run_peer(
        "gw",
        "convert",
        "--format",
        name,
        "--tracks=c=1:h=1",
        *(tmp_path / n for n in ("in.scp", "out.adf")),
    )
    assert (tmp_path / "out.adf").read_bytes()[3 * 512 * count :][: 512 * count] == b"".join(data)


@pytest.mark.parametrize("careless", [False, True])
def test_a_track_with_no_gap_is_read_through_jitter(careless, rng):
    data = [rng.bytes(512) for _ in range(11)]
    times_ns, _ = pulse_times(
        "10" * 8 + amiga_cells(data, careless=careless), 253, rng, jitter=0.07
    )
    assert good(Flux(times_ns)) == dict(enumerate(data))


@pytest.mark.parametrize("start_bytes", [1, 3, 20, 30, 300, 544 + 300, 10 * 544 + 300])
def test_a_sector_across_the_index_is_read(start_bytes, rng):
    data = some_data(rng)
    cells, start = amiga_cells(data).ljust(100_000, "x").replace("xx", "10"), 16 * start_bytes
    times_ns, end_ns = pulse_times(cells[start:] + cells[:start], 250, rng)
    assert good(Flux(times_ns, [0, end_ns])) == dict(enumerate(data))


def test_a_join_that_loses_a_bit_does_not_shift_a_fill(rng):
    data = [rng.bytes(512), b"\0\0\0\x01" * 128, rng.bytes(512)]
    cells, start = (
        amiga_cells(data).ljust(100_000, "x").replace("xx", "10"),
        SECTOR_CELLS + 16 * 288,
    )
    times_ns, end_ns = pulse_times(cells[start + 2 :] + cells[:start], 250, rng)
    assert good(Flux(times_ns, [0, end_ns])).get(1, data[1]) == data[1]


@pytest.mark.parametrize(("jitter", "slip"), [(0.01, 0.75), (0.08, 0.62)])
def test_two_slipped_pulses_that_cancel_in_the_checksum_are_refused(jitter, slip, rng, monkeypatch):
    data = [rng.bytes(512)]
    cells = "10" * 50 + amiga_cells(data)
    # A clock pulse between gaps of 3 may slip into the next data window without breaking the code.
    places = [n for n in range(2000, 8000) if n % 32 == 0 and cells[n - 3 : n + 4] == "1001001"]
    times_ns, _ = pulse_times(cells, 250, rng, jitter=jitter)
    for place in places[:2]:
        times_ns[cells[:place].count("1")] = (place + 0.5 + slip) * 2000
    assert good(Flux(times_ns)).get(0, data[0]) == data[0]
    monkeypatch.setattr(xor_guard, "is_certain", lambda *_, **__: True)
    assert good(Flux(times_ns))[0] != data[0]


def test_pulses_that_run_together_in_a_fill_are_refused(rng):
    """Two clock pulses that meet in the data window between them read as a legal 1."""
    cells = "10" * 50 + amiga_cells([bytes(512)])
    times_ns, _ = pulse_times(cells, 250, rng)
    for place in (3200, 6400):
        first = cells[:place].count("1")
        times_ns[first : first + 2] += (1250, -1250)
    assert good(Flux(times_ns)).get(0, bytes(512)) == bytes(512)


def test_echoes_of_pulses_do_no_harm(rng):
    data = some_data(rng, 3)
    times_ns, _ = pulse_times("10" * 50 + amiga_cells(data), 250, rng)
    echoes_ns = rng.choice(times_ns, 300, replace=False) + rng.uniform(150, 800, 300)
    assert good(Flux(np.union1d(times_ns, echoes_ns))) == dict(enumerate(data))


def test_heavy_jitter_gives_no_wrong_sector(rng):
    data = [rng.bytes(512) for _ in range(11)]
    counts = []
    for jitter in (0.10, 0.12, 0.13):
        times_ns, _ = pulse_times("10" * 50 + amiga_cells(data), 250, rng, jitter=jitter)
        read = good(Flux(times_ns), retries=8)
        assert read.items() <= dict(enumerate(data)).items()
        counts.append(len(read))
    assert counts[0] >= 9


def test_a_lost_last_header_is_noticed_by_its_data(rng):
    cells = "10" * 50 + amiga_cells([rng.bytes(512) for _ in range(3)])
    place = 100 + 2 * SECTOR_CELLS + 16 * 12
    cells = cells[:place] + plain_cells("mfm", b"\x10") + cells[place + 16 :]
    track = decode_flux(Flux(pulse_times(cells, 250, rng)[0]))
    assert ([sector.r for sector in track.sectors], track.orphan_data) == ([0, 1], True)


def test_amiga_and_ibm_sectors_share_a_track(rng):
    cells = track_cells("mfm", random_sectors(rng, [1, 2])) + amiga_cells(some_data(rng, 3))
    track = decode_flux(Flux(pulse_times(cells, 250, rng)[0]))
    read = [(sector.layout, sector.r) for sector in track.sectors if sector.status == "good"]
    assert read == [("ibm-mfm", 1), ("ibm-mfm", 2), ("amiga", 0), ("amiga", 1), ("amiga", 2)]
