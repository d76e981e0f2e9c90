"""Greaseweazle judges the table of formats in both directions, on the first and last cylinder."""

import random

import pytest

from fluxbench.decode import Options, decode_capture
from fluxbench.drive import Disk
from fluxmodels.files import open_capture
from fluxmodels.images import DISK_FORMATS, geometry_named, open_image
from support.flux_files import saved
from support.peers import run_peer

ONLY_OURS = {"ibm.3740", "zx.trdos.ds40", "zx.trdos.ss80", "zx.trdos.ss40"}
NAMES = sorted({*DISK_FORMATS, "dec.rx01", "ibm.dmf"} - ONLY_OURS)
# Greaseweazle does not know this suffix.
PLAIN = {".trd": ".img"}


def sectors_of(image, cylinders):
    places = [place for place in image.places if place[0] in cylinders]
    return [sector for place in places for sector in image.track(*place)]


def described(sectors):
    return [(s.track, s.side, s.c, s.h, s.r, s.code, s.data) for s in sectors]


@pytest.mark.parametrize("name", NAMES)
def test_each_reads_what_the_other_wrote(tmp_path, name):
    geometry = geometry_named(name)
    suffix = next((PLAIN.get(each, each) for each in geometry.suffixes), ".img")
    source = saved(tmp_path, random.Random(name).randbytes(geometry.size_bytes), f"a{suffix}")
    flux, back, ends = tmp_path / "a.scp", tmp_path / f"b{suffix}", [0, geometry.cylinders - 1]
    convert = ["gw", "convert", "--format", name, "--tracks", "c={},{}".format(*ends)]
    expected = described(sectors_of(open_image(source, name), ends))

    run_peer(*convert, source, flux)
    result = decode_capture(open_capture(flux), options=Options(format=name), jobs=1)
    assert result.complete
    # The IDs, the order of the sectors on each track, and which bytes of the image each holds.
    assert described(result.sectors) == expected
    for track in result.tracks:
        rate_kbps = geometry.at(track.track, track.side).rate_kbps
        assert track.rate_kbps == pytest.approx(rate_kbps, rel=0.02)
    result.save(back)
    assert described(sectors_of(open_image(back, name), ends)) == expected

    Disk(source, format=name).save(flux, cylinders=ends)
    run_peer(*convert, flux, back)
    assert back.stat().st_size == geometry.size_bytes
    assert described(sectors_of(open_image(back, name), ends)) == expected
