"""A part on a board: its ratings, its current limit, and the noise around it."""

import warnings

import numpy as np
import pytest

from fluxmodels.amplifiers import (
    AMPLIFIERS,
    Bh6626fs,
    Ha16642,
    RangeWarning,
    SeriesNetwork,
    Ssi34p570,
    amplifier_for,
    read_track,
    write_track,
)
from fluxmodels.medium import PRESETS, Disk
from support.analog import recording, round_trip, worst_error_ns


@pytest.mark.parametrize("medium", PRESETS)
@pytest.mark.parametrize("name", AMPLIFIERS)
def test_default_boards_keep_every_rating_on_the_strongest_track(name, medium):
    rate_kbps = 500 if medium.endswith(("hd", "8-dd")) else 250
    with warnings.catch_warnings(action="error"):
        for part in (
            AMPLIFIERS[name](corner="high"),
            amplifier_for(name, code="mfm", rate_kbps=rate_kbps, corner="high"),
        ):
            assert len(round_trip(part, part, medium, 0, recording(rate_kbps=rate_kbps)))
            assert not [rating for rating in part.ratings() if rating.broken]


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("bh6626fs", {"rwcc_ohm": 1200}),
        ("ha16642", {"low_ma": 8.5}),
        ("ssi34p570", {"rw_ohm": 180}),
    ],
)
def test_the_default_erase_resistor_allows_the_highest_write_current(name, settings):
    part = AMPLIFIERS[name](corner="high", **settings)
    part.control(0, write=1, erase=1)
    assert not [rating for rating in part.ratings() if rating.broken]


def test_a_warning_names_the_row_the_value_the_limit_and_the_line_that_caused_it():
    with pytest.warns(RangeWarning) as caught:
        part = Bh6626fs(erase_ohm=95)
    (warning,) = caught
    expected = "bh6626fs.IER: the erase current is 50 mA; the datasheet allows at most 40 mA"
    assert (str(warning.message), warning.filename) == (expected, __file__)
    (rating,) = (rating for rating in part.ratings() if rating.broken)
    assert (rating.row, rating.value, rating.keyword) == ("bh6626fs.IER", 50, "erase_ohm")


def test_a_rating_with_only_a_minimum_says_so():
    with pytest.warns(RangeWarning, match=r"VIHS?: logic_high_v is 1.8 V; .* at least 2 V"):
        Ha16642(logic_high_v=1.8)


def test_too_large_a_differentiator_capacitor_warns_and_ruins_the_timing():
    flux = recording()

    def worst_ns(c_farad):
        part = Ssi34p570.for_signal(125e3, differentiator=SeriesNetwork(c_farad=c_farad))
        return worst_error_ns(flux.times_ns, round_trip(part, part, "5.25-dd", 20, flux))

    assert worst_ns(470e-12) < 400
    with pytest.warns(RangeWarning, match="ssi34p570.network_current"):
        assert worst_ns(10e-9) > 1000


@pytest.mark.parametrize("port", ["supply", "common_mode", "other_head"])
@pytest.mark.parametrize("name", AMPLIFIERS)
def test_interference_moves_the_pulses_of_a_track(name, port):
    disk, flux = Disk("5.25-dd"), recording()
    write_track(amplifier_for(name, code="mfm", rate_kbps=250), disk, 39, 0, flux)

    def pulses_ns(volts):
        part = amplifier_for(name, code="mfm", rate_kbps=250)
        hum = {port: lambda times_ns: volts * np.sin(times_ns / 1500)}
        times_ns = read_track(part, disk, 39, 0, turns=0.02, interference=hum).times_ns
        return times_ns[times_ns > 100e3][:600]

    quiet_ns = pulses_ns(0)
    weak_ns, strong_ns = (np.std(pulses_ns(volts) - quiet_ns) for volts in (0.005, 0.02))
    assert strong_ns > 2
    assert strong_ns == pytest.approx(4 * weak_ns, rel=0.2)
