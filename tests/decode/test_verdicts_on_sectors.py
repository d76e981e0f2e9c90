"""What is called good, bad, missing or disputed, and that no sector gets another's data."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from ci.bench.damaged import damaged_track, in_step
from decode.judging import assert_holds, decoded, statuses
from decode.made_tracks import (
    Made,
    one_turn_scp,
    pulse_times,
    random_sectors,
    scp_turns,
    track_cells,
)
from fluxbench.decode import Options, decode_flux
from fluxbench.decode.sector_reads import MAX_CHECKS, MAX_MERGES
from fluxbench.decode.settings import CHIP, RETRIES
from fluxmodels.codes import Crc
from fluxmodels.flux import Flux
from support.flux_files import scp_bytes


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def revolutions_scp(rng, *revolutions, code="mfm"):
    """A revolution of 200 ms at 250 kbit/s for each list of sectors."""
    cells = "".join(track_cells(code, sectors, length_bytes=6250) for sectors in revolutions)
    times_ns, end_ns = pulse_times(cells, 250, rng)
    return scp_bytes({0: scp_turns(times_ns, np.linspace(0, end_ns, len(revolutions) + 1))})


@pytest.mark.parametrize("code", ["fm", "mfm"])
def test_each_fault_has_its_status(code, rng, tmp_path):
    a, b, c, d, e = random_sectors(rng, range(1, 6), 128)
    track = [a, replace(b, data_error=1), replace(c, mark=None), replace(d, id_error=1), e]
    result = decoded(tmp_path, revolutions_scp(rng, track, code=code))
    assert statuses(result) == {1: "good", 2: "bad-crc", 3: "no-data", 5: "good"}
    assert result.sectors[1].data == b.data
    assert result.unseen == {(0, 0): [4]}
    assert not result.complete


def test_a_lost_last_id_is_noticed_by_its_data(rng, tmp_path):
    a, b, c = random_sectors(rng, range(1, 4))
    result = decoded(tmp_path, revolutions_scp(rng, [a, b, replace(c, id_error=1)]))
    assert "track 0.0: a data field has no readable ID" in result.losses
    assert not result.complete


def test_sectors_are_gathered_from_all_turns(rng, tmp_path):
    a, b, c, d = sectors = random_sectors(rng, range(1, 5), 1024)
    poor = [a, replace(b, data_error=1), c, replace(d, id_error=1)]
    capture = revolutions_scp(rng, poor, poor, [a, b, c, poor[3]], poor, [a, poor[1], c, d])
    assert_holds(decoded(tmp_path, capture, retries=0), {0: sectors})


def test_all_turns_finds_a_later_copy_that_differs(rng, tmp_path):
    first = random_sectors(rng, range(1, 6), 1024)
    last = [*first[:2], Made(3, bytes(1024)), *first[3:]]
    result = decoded(tmp_path, revolutions_scp(rng, first, first, last), all_turns=True)
    assert [s.other_copies for s in result.sectors] == [(), (), (bytes(1024),), (), ()]


@pytest.mark.parametrize("flags", [0, 1])
def test_ends_that_do_not_meet_give_no_id_the_wrong_data(flags, rng, tmp_path):
    """The capture opens in the gap 2 of sector 1, and closes in that of sector 4."""
    sectors = random_sectors(rng, range(1, 9), 512)
    cells = track_cells("mfm", sectors, length_bytes=6250) * 2
    gap2_at = [16 * (32 + 604 * index + 30) for index in range(4)]
    times_ns, end_ns = pulse_times(cells[gap2_at[0] : 100_000 + gap2_at[3]], 250, rng)
    capture = one_turn_scp({0: (times_ns, end_ns)}, flags=flags)
    assert_holds(decoded(tmp_path, capture, all_turns=True), {0: sectors})


@pytest.mark.parametrize("gap3", [0, 30])
@pytest.mark.parametrize("erased_bytes", [200, 255, 290, 320, 345])
def test_a_dropout_gives_no_id_the_next_sector_s_data(erased_bytes, gap3, rng, tmp_path):
    sectors = random_sectors(rng, [1, 2, 3])
    cells, start = track_cells("mfm", sectors, gap3=gap3), 16 * (32 + 24)
    cells = cells[:start] + "0" * 16 * erased_bytes + cells[start + 16 * erased_bytes :]
    result = decoded(tmp_path, one_turn_scp({0: pulse_times(cells, 250, rng)}))
    assert (statuses(result)[1], statuses(result)[3]) == ("no-data", "good")


def test_a_sector_cut_for_good_has_no_data(rng, tmp_path):
    cells = track_cells("mfm", random_sectors(rng, [1, 2]))[:-3000]
    result = decoded(tmp_path, one_turn_scp({0: pulse_times(cells, 250, rng)}, flags=0))
    assert statuses(result) == {1: "good", 2: "no-data"}


@pytest.mark.parametrize("intervals_ns", [[], [5], [0] * 99, [1e9] * 99, [4000] * 9999, None])
def test_flux_with_no_format_has_no_sectors(intervals_ns, rng):
    intervals_ns = rng.exponential(3000, 50_000) if intervals_ns is None else intervals_ns
    assert decode_flux(Flux(np.cumsum(intervals_ns))).sectors == ()


def test_retries_read_more_and_are_named():
    data, flux = damaged_track(13, partial(in_step, severity=0.92))
    once, again = (
        [s for s in decode_flux(flux, options=Options(retries=count)).sectors if s.status == "good"]
        for count in (0, len(RETRIES))
    )
    assert len(again) >= len(once) + 5
    assert all(sector.data == data[sector.r - 1] for sector in again)
    assert {sector.setting for sector in again} & {setting.name for setting in RETRIES}


def test_revolutions_that_each_have_a_fault_of_their_own_are_merged(rng):
    (sector,) = random_sectors(rng, [1])
    cells = track_cells("mfm", [sector], length_bytes=6250)
    # A clock pulse that slips into the empty data window after it makes a 0 a 1.
    places = [n for n in range(3000, 8000, 2) if cells[n - 2 : n + 3] == "10101"]
    revolutions = [cells[:n] + "01" + cells[n + 2 :] for n in places[:60:20]]
    flux = Flux(pulse_times("".join(revolutions), 250, rng)[0])
    assert decode_flux(flux, options=Options(retries=0)).sectors[0].status == "bad-crc"
    (read,) = decode_flux(flux).sectors
    assert (read.status, read.data) == ("good", sector.data)
    assert "spliced" in read.setting


def test_a_clean_track_is_read_by_the_chip_as_it_is():
    data, flux = damaged_track(0, partial(in_step, severity=0.3))
    read = [(sector.data, sector.setting) for sector in decode_flux(flux).sectors]
    assert read == [(content, CHIP.name) for content in data]


def test_no_wrong_sector_is_good_and_checks_are_bounded(monkeypatch):
    checked = set()
    verify = Crc.verify
    monkeypatch.setattr(Crc, "verify", lambda crc, body: checked.add(body) or verify(crc, body))
    good_counts = []
    for cylinder, severity in enumerate([0.8, 0.9, 0.95, 1.0, 1.1, 1.3]):
        checked.clear()
        data, flux = damaged_track(cylinder, partial(in_step, severity=severity))
        good = [sector for sector in decode_flux(flux).sectors if sector.status == "good"]
        assert all(sector.data == data[sector.r - 1] for sector in good)
        assert sum(len(body) > 512 for body in checked) <= (MAX_CHECKS + MAX_MERGES) * len(data)
        good_counts.append(len(good))
    assert good_counts[0] > 12
    assert good_counts[-1] == 0
