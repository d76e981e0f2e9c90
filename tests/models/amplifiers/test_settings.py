"""Values that cannot be are refused by name, and those outside a stated range warn."""

import math
import warnings
from functools import partial

import pytest

from fluxmodels.amplifiers import (
    AMPLIFIERS,
    Bh6626fs,
    Ha16642,
    LowPass,
    RangeWarning,
    SeriesNetwork,
    Ssi34p570,
    amplifier_for,
)
from fluxmodels.codes import Code
from fluxmodels.errors import InputError

RANGES = [
    (Bh6626fs, "rrcc_ohm", 1644, 4030),
    (Bh6626fs, "rwcc_ohm", 1200, 12e3),
    (Ha16642, "mm1_ns", 1300, 4000),
    (Ha16642, "mm2_ns", 150, 1500),
    (Ha16642, "low_ma", 1, 8.5),
    (Ssi34p570, "rtd_ohm", 5e3, 10e3),
    (Ssi34p570, "ctd_farad", 56e-12, 240e-12),
    (Ssi34p570, "rpw_ohm", 5e3, 10e3),
    (Ssi34p570, "cpw_farad", 36e-12, 200e-12),
    (partial(Ssi34p570, erase_ohm=330), "rw_ohm", 180, 820),
    (Ssi34p570, "red_ohm", 39e3, 82e3),
    (Ssi34p570, "reh_ohm", 16e3, 102e3),
    (Ssi34p570, "ce_farad", 1.5e-9, 43e-9),
]
UNRANGED = [(Ha16642, "gain_select_ohm"), (Ha16642, "difference_ma"), (Ssi34p570, "rg_ohm")]


@pytest.mark.parametrize(("part", "name"), [row[:2] for row in RANGES] + UNRANGED)
def test_an_impossible_value_is_refused_by_name(part, name):
    for value in (0, -1, math.nan, math.inf):
        with pytest.raises(InputError, match=name):
            part(**{name: value})


@pytest.mark.parametrize(
    ("part", "name", "low", "high"), [*RANGES, (Ha16642, "temperature_c", 0, 70)]
)
def test_only_a_value_outside_its_range_warns(part, name, low, high):
    for value in (0.99 * low or -1, 1.01 * high):
        with pytest.warns(RangeWarning, match=name):
            part(**{name: value})
    with warnings.catch_warnings(action="error"):
        for value in (low, high):
            part(**{name: value})


@pytest.mark.parametrize("name", AMPLIFIERS)
def test_the_components_chosen_for_a_rate_are_in_range(name):
    with warnings.catch_warnings(action="error"):
        for rate_kbps in range(250, 501, 10):
            assert amplifier_for(name, code=Code.MFM, rate_kbps=rate_kbps).reading


@pytest.mark.parametrize(
    ("part", "inner"), [(Bh6626fs, 0), (Ha16642, 0), (Ssi34p570, 1)], ids=AMPLIFIERS
)
def test_a_part_starts_at_rest_on_side_0_with_no_boost(part, inner):
    amplifier = part()
    at_rest = amplifier.pins
    amplifier.set_pins(0, **at_rest)
    amplifier.control(0, write=0, erase=0, side=0, inner=inner, write_data=0)
    amplifier.control(0, supply_5v=5, supply_12v=12)
    assert amplifier.pins == at_rest
    assert amplifier.reading and amplifier.side == 0


@pytest.mark.parametrize(
    ("mistake", "named"),
    [
        (lambda: Bh6626fs(corner="worst"), "corner"),
        (lambda: Ha16642(temperature_c=math.nan), "temperature_c"),
        (lambda: Bh6626fs(erase_ohm=0), "erase_ohm"),
        (lambda: Ssi34p570(logic_high_v=0), "logic_high_v"),
        (lambda: Bh6626fs().read_chain(interference={"mains": abs}), "mains.*supply"),
        (lambda: LowPass(l_henry=1e-3, c_farad=0, r_ohm=1e3), "c_farad"),
        (lambda: SeriesNetwork(c_farad=1e-9, r_ohm=math.nan), "r_ohm"),
        (lambda: amplifier_for("mc3470", code="mfm", rate_kbps=250), "bh6626fs, ha16642"),
        (lambda: amplifier_for("ha16642", code="rll", rate_kbps=250), "code"),
        (lambda: amplifier_for("ha16642", code="fm", rate_kbps=500), "rate_kbps"),
        (lambda: Bh6626fs().set_pins(0, wg_n=0), "no pin wg_n"),
        (lambda: Bh6626fs().set_pins(0, xwg=2), "xwg"),
        (lambda: Bh6626fs().control(0, supply_5v=math.nan), "vcc_v"),
        (lambda: Bh6626fs().control(0, wirte=1), "wirte"),
        (lambda: Bh6626fs().write_pulses([2, 1]), "time_ns"),
        (lambda: Bh6626fs().read_chain(step_ns=0), "step_ns"),
        (lambda: Bh6626fs().read_chain().read(abs, math.nan), "stop_ns"),
        (lambda: Bh6626fs().read_chain().probe(abs, 1e12), r"from 1 to (1e\+07|10,?000,?000)$"),
        (lambda: Bh6626fs().read_chain().probe(abs, 1e3, at="tail"), "other_head"),
    ],
)
def test_other_mistakes_are_named(mistake, named):
    with pytest.raises(InputError, match=named):
        mistake()
