"""Captures from real drives, and files that Greaseweazle writes."""

import csv
import json
from collections import Counter
from itertools import cycle

import numpy as np
import pytest

from fluxbench.decode import Options, decode_capture
from fluxmodels.files import open_capture
from support.cli import fluxbench
from support.peers import run_peer

UNDER_ICARUS = ["fdd_fm.sr", "fdd_mfm.sr", "hdd_mfm_WD1003V-MM2.sr", "hdd_mfm_AMS1100M4.sr"]
OTHERS = [
    "hdd_mfm_RQDX3_sector.sr",
    "hdd_mfm_OMTI8240.sr",
    "hdd_mfm_ST21M.sr",
    "two_a1_track79.0.raw",
]
IMAGES = {
    "pc360k_kryoflux.zip": "pc360k.img",
    "made_720k.scp": "made_720k.img",
    "made_720k.hfe": "made_720k.img",
    "made_720k_v3.hfe": "made_720k.img",
    "made_fm.hfe": "made_fm.img",
}
# Greaseweazle's name for a format, and the bytes in its first two cylinders.
PEER_FORMATS = {
    "ibm.1200": 4 * 15 * 512,
    "ibm.1680": 4 * 21 * 512,
    "ibm.2880": 4 * 36 * 512,
    "acorn.dfs.ss": 2 * 10 * 256,
    "acorn.adfs.800": 4 * 5 * 1024,
    "atarist.880": 4 * 11 * 512,
    "dec.rx01": 2 * 26 * 128,
}


@pytest.mark.parametrize(
    ("name", "simulator"),
    [(name, "verilator") for name in UNDER_ICARUS + OTHERS] + [(n, "icarus") for n in UNDER_ICARUS],
)
def test_single_track(name, simulator, captures, tmp_path):
    done = fluxbench("decode", captures / name, "--sim", simulator, "--json", tmp_path / "out")
    sectors = json.loads((tmp_path / "out").read_text())["sectors"]
    with (captures / "expected.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["file"] == name]
    good = {sector["r"]: sector["sha256"] for sector in sectors if sector["status"] == "good"}
    assert good == {int(row["sector"]): row["sha256"] for row in rows}
    bad = [(sector["r"], sector["status"]) for sector in sectors if sector["r"] not in good]
    assert bad == [(9, "bad-crc")] * ("AMS" in name)
    assert done.returncode == len(bad)


@pytest.mark.parametrize("name", IMAGES)
def test_image_byte_for_byte(name, captures, tmp_path):
    assert fluxbench("decode", captures / name, "-o", tmp_path / "out.img").returncode == 0
    assert (tmp_path / "out.img").read_bytes() == (captures / IMAGES[name]).read_bytes()


def good_sectors(path):
    return [s for s in decode_capture(open_capture(path)).sectors if s.status == "good"]


@pytest.mark.parametrize(
    ("name", "layout", "numbers"),
    [
        ("WD1003V-SR1", "wd-rll", range(1, 27)),
        ("ACB2370A", "adaptec-rll", range(1, 27)),
        ("ACB4070", "adaptec-4070", range(26)),
        ("OMTI8247", "omti-rll", range(26)),
        ("ST21R", "seagate-rll", [*range(26), 254]),
    ],
)
def test_rll(name, layout, numbers, captures):
    sectors = good_sectors(captures / f"hdd_rll_{name}.sr")
    assert sorted((s.layout, s.r) for s in sectors) == [(layout, r) for r in numbers]


@pytest.mark.parametrize(("name", "fill", "least"), [("smeared", 0, 360), ("noisy", 0xF6, 34)])
def test_damaged(name, fill, least, captures):
    counts = Counter(sector.data for sector in good_sectors(captures / f"{name}.scp"))
    assert list(counts) == [bytes([fill]) * 512]
    assert counts.total() >= least


@pytest.mark.parametrize(("name", "suffix"), list(zip(PEER_FORMATS, cycle(["hfe", "raw", "scp"]))))
def test_what_greaseweazle_writes(name, suffix, tmp_path):
    data = np.random.default_rng(1).bytes(PEER_FORMATS[name])
    image, capture = tmp_path / "in.img", tmp_path / f"track00.0.{suffix}"
    image.write_bytes(data)
    run_peer("gw", "convert", "--format", name, "--tracks", "c=0-1", image, capture)
    result = decode_capture(open_capture(capture), options=Options(retries=0), jobs=1)
    in_order = sorted(result.sectors, key=lambda sector: (sector.track, sector.side, sector.r))
    assert b"".join(sector.data for sector in in_order) == data
    assert result.complete
