import io

import numpy as np
import pytest
from vcd import VCDWriter

from fluxmodels.errors import InputError
from fluxmodels.files import open_capture
from support.flux_files import edge_rows, first_track, mfm_like_ns, saved, vcd_text

TIMES_NS = mfm_like_ns(300)
PLAIN = vcd_text(TIMES_NS)
FORMS = {
    "plain": PLAIN,
    "10 ps": vcd_text(TIMES_NS, "\n 10ps\n", 0.01),
    "100 ns": vcd_text(TIMES_NS, "100 ns", 100),
    "no timescale": vcd_text(TIMES_NS, "", 0.001),
    "one-bit vector": vcd_text(TIMES_NS, change="b{level} !"),
    "open collector": PLAIN.replace("\n1!", "\nz!"),
    "unknown between": vcd_text(TIMES_NS, change="x!\n{level}!"),
    "repeated values": vcd_text(TIMES_NS, change="{level}! $dumpall {level}! $end"),
    "comments": vcd_text(TIMES_NS, change="{level}! $comment #5 0! $end"),
    "buses and reals with odd codes": vcd_text(
        TIMES_NS,
        change="{level}! b1010 #1 r0.5 0!",
        declarations="$var wire 4 #1 bus [3:0] $end $var real 64 0! volts $end\n",
    ),
    "events": PLAIN.replace("wire", "event").replace("\n1!", "").replace("\n0!", "\n1!"),
    "events that are only restated": PLAIN.replace("wire", "event")
    .replace("\n1!", "\n$dumpall 1! $end")
    .replace("\n0!", "\n1!"),
    "a real of size 1": vcd_text(
        TIMES_NS, change="{level}! r2.{level} v", declarations="$var real 1 v rdata $end\n"
    ),
    "one line": PLAIN.replace("\n", " "),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "UTF-16": PLAIN.encode("utf-16"),
    "sigrok's first line": "META samplerate: 1000000000\n" + PLAIN,
    "stopped in a word": PLAIN + "#18",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(tmp_path, form):
    np.testing.assert_allclose(first_track(tmp_path, FORMS[form]).times_ns, TIMES_NS)


def test_a_dump_by_pyvcd_with_two_drives(tmp_path):
    drives = {"a": TIMES_NS, "b": mfm_like_ns(300, seed=2)}
    dump = io.StringIO()
    with VCDWriter(dump, timescale="1 ns", comment="two <drives>") as writer:
        wires = {name: writer.register_var(f"top.{name}", "out", "wire", 1) for name in drives}
        rows = [(*row, name) for name, times in drives.items() for row in edge_rows(times)]
        for time, level, name in sorted(rows):
            writer.change(wires[name], int(time), level)
    path = saved(tmp_path, dump.getvalue())
    with pytest.raises(InputError, match=r"'top\.a\.out', 'top\.b\.out'.*--channel"):
        open_capture(path)
    with pytest.raises(InputError, match="give one in full"):
        open_capture(path, channel="out")
    capture = open_capture(path, channel="b.out")
    assert capture.tracks[0].load().times_ns.tolist() == drives["b"].tolist()
    assert capture.notes["comment"] == "two <drives>"


def test_the_flag_overrides_the_timescale(tmp_path):
    flux = first_track(tmp_path, vcd_text(TIMES_NS, "1 s"), time_unit="ns")
    assert flux.times_ns.tolist() == TIMES_NS.tolist()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PLAIN[:60], r"no \$enddefinitions"),
        (PLAIN + "#5\n1!\n", "'#5' is no time after"),
        (PLAIN + "?! #99999999\n", "is no value"),
        (vcd_text(TIMES_NS[:3]), "no channel carries read pulses"),
        (PLAIN + f"#{10**15}\n", "the limit is 300"),
        (PLAIN.replace("wire", "port"), "extended VCD"),
    ],
    ids=["cut", "back", "garbage", "quiet", "long", "ports"],
)
def test_a_dump_that_cannot_be_read_says_why(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        first_track(tmp_path, content)
