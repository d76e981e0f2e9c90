"""The figures, against arithmetic and the datasheets."""

import re
from pathlib import Path

import numpy as np
import pytest

from fluxbench.channel.board_file import read_board
from fluxbench.channel.document import to_document
from fluxbench.channel.measurement import track_timing
from fluxbench.channel.spread import measure_spread
from fluxbench.channel.tables import findings

EXACT = "[tolerances]\nresistors = 0\ncapacitors = 0\ninductors = 0\nsupplies = 0\n"
WRITTEN_NS = np.cumsum(np.tile([4000.0, 8000, 6000], 100))


def results(folder, amplifier, text, medium="medium = '3.5-hd'"):
    path = folder / "board.toml"
    path.write_text(f"amplifier = '{amplifier}'\n{medium}\nrate_kbps = 500\n{text}\n{EXACT}")
    return to_document(measure_spread(read_board(path)))


def broken(document):
    return {rating["row"]: rating for rating in document["ratings"] if rating["broken"]}


def test_the_document_has_every_public_key(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "public-names.md").read_text()
    keys = re.search(r"(?m)^\| `channel` \| (`format`.*) \|", page)[1].replace("`", "").split()
    document = results(tmp_path, "bh6626fs", "")
    for outer, _, inner in (key.partition(".") for key in keys):
        assert inner in document[outer][0] if inner else outer in document


def test_peak_shift_follows_the_pattern_and_margin_the_worst_pulse():
    pulses_ns = WRITTEN_NS + 9000 + np.tile([-200, 200, 0], 100)
    pulses_ns[[151, 152]] += 100, -100
    timing = track_timing(WRITTEN_NS, pulses_ns, 2000)
    assert timing.peak_shift_ns == pytest.approx(200, abs=2)
    assert timing.margin_percent == pytest.approx(70)


@pytest.mark.parametrize(
    "pulses_ns",
    [
        np.delete(WRITTEN_NS, [150, 151]),
        np.insert(WRITTEN_NS, 150, WRITTEN_NS[150] - 1500),
        WRITTEN_NS + 1100 * (np.arange(300) == 150),
        np.empty(0),
    ],
    ids=["lost", "extra", "outside its window", "silent"],
)
def test_a_misread_has_no_margin(pulses_ns):
    timing = track_timing(WRITTEN_NS, pulses_ns + 2500, 2000)
    assert (timing.reads, timing.margin_percent) == (False, 0)


def test_a_rating_broken_only_by_two_tolerances_in_opposite_directions_is_found(tmp_path):
    # The erase current is about 5 V over this resistor, and may be 40 mA.
    text = "components.erase_ohm = '{} 5%'\nsupplies.vcc_v = '5V 5%'"
    assert results(tmp_path, "bh6626fs", text.format(140))["passed"]
    document = results(tmp_path, "bh6626fs", text.format(130))
    (rating,) = broken(document).values()
    assert (rating["row"], rating["line"], document["passed"]) == ("bh6626fs.IER", 4, False)
    assert rating["nominal"] * 1.06 < 40 < rating["worst"]
    moved = rating["worst_at"]["deviations_percent"]
    assert moved == {"components.erase_ohm": -5, "supplies.vcc_v": 5}


def test_a_rating_that_the_signal_breaks_only_at_a_corner_is_found(tmp_path):
    document = results(tmp_path, "ssi34p570", "differentiator.c_farad = '530pF'")
    rating = broken(document)["ssi34p570.network_current"]
    assert rating["nominal"] < 1 < rating["worst"]
    assert rating["worst_at"] == {"corner": "high", "deviations_percent": {}}


@pytest.mark.parametrize(
    ("amplifier", "peak_mv", "rows"),
    [
        ("bh6626fs", 2.5, {"VIN2", "VIN3"}),
        ("ha16642", 6, {"THD"}),
        ("ssi34p570", 3, {"postamp_swing"}),
    ],
)
def test_too_strong_a_head_fails(amplifier, peak_mv, rows, tmp_path):
    document = results(
        tmp_path, amplifier, "", f"medium = {{preset = '3.5-hd', peak_mv = {peak_mv}}}"
    )
    assert not document["passed"] and set(broken(document)) == {f"{amplifier}.{r}" for r in rows}


def test_figures_that_we_assumed_give_only_cautions(tmp_path):
    # The inner tracks get 0.318 of 24 V / RWCC, and 5 % less at the low corner.
    document = results(tmp_path, "bh6626fs", "components.rwcc_ohm = '3k'")
    assert document["passed"]
    text = "\n".join(findings(document))
    assert "Caution: bh6626fs.VIN3" in text and "falls to 2.42 mA, and the medium needs 2.5" in text


def test_a_one_shot_that_is_too_long_only_for_this_bit_rate_fails(tmp_path):
    (rating,) = broken(results(tmp_path, "ha16642", "components.mm2_ns = 800")).values()
    assert (rating["row"], rating["high"], rating["line"]) == ("ha16642.t2", 750, 4)


def test_a_supply_at_the_very_end_of_its_range_is_kept(tmp_path):
    assert results(tmp_path, "ssi34p570", "supplies.vdd_v = '12V 5%'")["passed"]


@pytest.mark.parametrize(
    ("amplifier", "text"),
    [("bh6626fs", "pins.xhd = 'high'"), ("bh6626fs", "supplies.vcc_v = 0")],
    ids=["time-domain filter too long", "no power"],
)
def test_a_board_that_keeps_its_ratings_but_cannot_read_fails(amplifier, text, tmp_path):
    document = results(tmp_path, amplifier, text)
    assert not document["passed"] and document["worst_margin_percent"] == 0
    assert not any(track["reads"] for track in document["tracks"])


def test_peak_shift_grows_inward_and_precompensation_lowers_it(tmp_path):
    plain, compensated = (
        [
            track["peak_shift_ns"]["nominal"]
            for track in results(tmp_path, "ha16642", text)["tracks"]
        ]
        for text in ("", "precompensation_ns = 90")
    )
    assert plain[-1] > 1.5 * plain[0]
    assert compensated[:3] == plain[:3] and compensated[-1] < 0.7 * plain[-1]
