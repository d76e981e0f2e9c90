"""The readers on other people's files, and beside Greaseweazle's reading of them."""

import zipfile

import numpy as np
import pytest

from fluxmodels.files import open_capture
from support.peers import run_peer


@pytest.mark.parametrize(
    ("name", "cell_ns", "cells"),
    [
        ("fdd_fm.sr", 4000, (1, 2)),
        ("fdd_mfm.sr", 2000, (2, 3, 4)),
        ("hdd_mfm_WD1003V-MM2.sr", 100, (2, 3, 4)),
        ("hdd_mfm_RQDX3_sector.sr", 100, (2, 3, 4)),
        ("hdd_rll_WD1003V-SR1.sr", 1000 / 15, range(3, 9)),
        ("made_fm.hfe", 4000, (1, 2)),
    ],
)
def test_intervals_are_those_of_the_code(captures, name, cell_ns, cells):
    flux = open_capture(captures / name).tracks[0].load()
    assert np.isin(np.rint(flux.intervals_ns / cell_ns), cells).mean() > 0.99


def test_one_disk_in_three_formats_gives_the_same_flux(captures):
    names = ("made_720k.scp", "made_720k.hfe", "made_720k_v3.hfe")
    for scp, *hfes in zip(*(open_capture(captures / name).tracks for name in names), strict=True):
        for hfe in hfes:
            assert hfe.name == scp.name
            two_revolutions_ns = hfe.load().wrapped(200e6).intervals_ns
            np.testing.assert_allclose(two_revolutions_ns, scp.load().intervals_ns, atol=0.01)


@pytest.mark.parametrize(
    ("name", "cylinder"), [("two_a1_track79.0.raw", 79), ("track39.0.raw", 39)]
)
def test_streams_read_as_greaseweazle_reads_them(captures, tmp_path, name, cylinder):
    with zipfile.ZipFile(captures / "pc360k_kryoflux.zip") as archive:
        archive.extract("track39.0.raw", tmp_path)
    path = captures / name if (captures / name).exists() else tmp_path / name
    run_peer("gw", "convert", f"--tracks=c={cylinder}:h=0", path, tmp_path / "theirs.scp")
    theirs = open_capture(tmp_path / "theirs.scp").track(cylinder, 0).load()
    ours = open_capture(path).track(cylinder, 0).load()
    ours = ours.between(ours.index_ns[0], ours.duration_ns + 1)
    count = len(theirs) - 1
    assert count > 100_000
    np.testing.assert_allclose(ours.intervals_ns[:count], theirs.intervals_ns, atol=26)
    # Greaseweazle moves each index pulse back to the transition before it.
    np.testing.assert_allclose(ours.index_ns, theirs.index_ns, atol=8000)


@pytest.mark.parametrize(
    ("name", "export"),
    [
        ("hdd_mfm_RQDX3_sector.sr", "csv"),
        ("hdd_mfm_RQDX3_sector.sr", "csv:time=true:label=channel"),
        ("hdd_mfm_RQDX3_sector.sr", "csv:time=true:dedup=true:label=channel"),
        ("fdd_mfm.sr", "csv:time=true:dedup=true"),
        ("fdd_mfm.sr", "vcd"),
    ],
)
def test_what_sigrok_exports_is_the_flux_of_its_session(captures, tmp_path, name, export):
    run_peer("sigrok-cli", "-i", captures / name, "-O", export, "-o", tmp_path / "export")
    session, exported = (
        open_capture(path).tracks[0].load() for path in (captures / name, tmp_path / "export")
    )
    np.testing.assert_allclose(exported.intervals_ns, session.intervals_ns, atol=1.01)
