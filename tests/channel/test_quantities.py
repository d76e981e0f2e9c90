import pytest

from fluxbench.channel.quantities import parse_percent, parse_value
from fluxmodels.errors import InputError

SPELLINGS = {
    ("r_ohm", 4700): [
        *(4700, 4.7e3, "4700", "4.7k", "4.7K", "4k7", "4K7", "4,7k", "4.7 kΩ", "4.7k\u2126"),
        *("4k7Ω", "4.7 kOhm", "4.7 k ohms", "4700R", " 4.7\u00a0k ", "4.7e3", "0.0047M"),
    ],
    ("r_ohm", 4.7): ["4R7", "4r7", "4R7Ω", "4.7Ω", "4700m"],
    ("r_ohm", 0.47): ["R47", "0R47", ".47"],
    ("r_ohm", 2.2e6): ["2.2M", "2M2", "2.2meg", "2.2MEG", "2.2 MΩ"],
    ("c_farad", 330e-12): ["330pF", "330p", "330 PF", "330pf", "0.33nF", "n33", 330e-12],
    ("c_farad", 4.7e-9): ["4n7", "4n7F", "0.0047µF", "0.0047\u03bcF", "0.0047uF", ".0047UF"],
    ("l_henry", 1.5e-3): ["1.5mH", "1m5", "1500µH", "1.5 mh"],
    ("mm1_ns", 1300): [1300, "1300", "1300ns", "1.3µs", "1u3", "1.3e-6s"],
    ("low_ma", 4.5): [4.5, "4.5mA", "4m5", "0.0045A"],
    ("vcc_v", 4.75): ["4.75V", "4V75", "+4.75 V", "4750mV"],
    ("temperature_c", -10): [-10, "-10C", "\u221210 °C", "-10℃"],
    ("rate_kbps", 250): [250, "250k", "250 kbit/s", "250kbps", "0.25Mbps"],
    ("pw50_um", 3.9): [3.9, "3.9µm"],
}


@pytest.mark.parametrize(("key", "value"), SPELLINGS)
def test_each_spelling_gives_the_same_value(key, value):
    for typed in SPELLINGS[key, value]:
        assert parse_value(key, typed) == (pytest.approx(value, rel=1e-12, abs=0), None), typed


@pytest.mark.parametrize("typed", ["4k7 1%", "4.7k ±1%", "4.7k±1 %", "4.7 kΩ +/-1%", "4k7, 1%"])
def test_a_tolerance_may_follow_the_value(typed):
    assert parse_value("r_ohm", typed) == (4700, 1)


@pytest.mark.parametrize(
    ("key", "typed", "cause"),
    [
        ("r_ohm", "1m", "m is milli and M is mega"),
        ("l_henry", "0.69MH", "m is milli and M is mega"),
        ("c_farad", 330, "330 F, outside"),
        ("r_ohm", "4,700", "write 4700 or 4.700"),
        ("r_ohm", "4k7 80%", "not a tolerance"),
        *(("r_ohm", typed, "outside") for typed in (0, -5, "1e999")),
        *(
            ("r_ohm", typed, "not a value")
            for typed in ("330pF", "4k7k", "4.7k7", "4 7k", "k", "", True, [1], float("nan"))
        ),
    ],
)
def test_a_doubtful_value_is_refused(key, typed, cause):
    with pytest.raises(InputError, match=cause):
        parse_value(key, typed)


def test_a_tolerance_is_in_percent_and_a_fraction_is_not_guessed_at():
    assert [parse_percent(typed) for typed in (5, "5%", "±0.5 %", 0)] == [5, 5, 0.5, 0]
    with pytest.raises(InputError, match=r'"0\.05%" or "5%"'):
        parse_percent(0.05)
