import pytest

from fluxbench.channel.board_file import read_board
from fluxbench.channel.design import Variation
from fluxmodels.errors import InputError

START = 'amplifier = "SSI 34P570"\nmedium = "5.25-dd"\nrate_kbps = 250\n'


def board(folder, text, encoding="utf-8"):
    path = folder / "board.toml"
    path.write_bytes(text.encode(encoding))
    return read_board(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_values_reach_the_amplifier_however_the_file_was_saved(encoding, tmp_path):
    text = START + '[components]\nrw_ohm = "460R ±2%"\n[head]\nl_henry = "820µH"\n'
    design = board(tmp_path, text.replace("\n", "\r\n"), encoding)
    nominal = design.build(Variation())
    high = design.build(Variation(ends=frozenset([(("components", "rw_ohm"), 1)])))
    assert nominal.board.head.l_henry == 820e-6
    # The datasheet's 2.3 V over RW, with the boost that the outer tracks get.
    assert nominal.write_ma == pytest.approx(1.3 * 5)
    assert high.write_ma == pytest.approx(1.3 * 5 / 1.02)
    assert design.values["head", "l_henry"].line == 7


def test_a_network_has_only_the_parts_that_the_file_gives(tmp_path):
    values = board(tmp_path, START + 'differentiator = {c_farad = "1n"}\n').values
    assert values["differentiator", "l_henry"].nominal is None
    assert values["differentiator", "c_farad"].tolerance_percent == 10
    assert values["low_pass", "c_farad"].tolerance_percent == 0


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (START + "\n[components]\nrw = 430\n", 6, "did you mean rw_ohm"),
        (START + "[component]\nrw_ohm = 430\n", 4, "did you mean components"),
        (START + "rw_ohm = 430\n", 4, r"belongs under \[components\]"),
        (START + "[head]\nr_ohm = 15\ncode = 'fm'\n", 6, "above every table"),
        (START + "[components]\nrrcc_ohm = 2000\n", 5, "unknown key rrcc_ohm"),
        (START + "[pins]\nrw = 0\n", 5, "has none"),
        (START + "[components]\nrw_ohm = 4k7\n", 5, 'write rw_ohm = "4k7", in quotes'),
        (START + "[components]\nrw_ohm = 430\nrw_ohm = 470\n", 6, "not valid TOML"),
        (START + "[components]\nrw_ohm = 'none'\n", 5, "not a value"),
        (START + "[components]\nexternal_erase = 'no'\n", 5, "not true or false"),
        (START + "[head]\nc_farad = '50p' # c_farad = 1\n[low_pass]\nc_farad = 1", 6, "lacks l_h"),
        (START + "[head]\nc_farad = '50p'\n[differentiator]\n'c_farad' = 'x'", 7, "not a value"),
        (START + "head.r_ohm = 15\nhead.l_henry = '3F'\n", 5, "not a value"),
        (START + "head = 5\n", 4, "must be a table"),
        (START + "[[head]]\nr_ohm = 5\n", 4, "must be a table"),
        (START + "[tolerances]\nresistors = 'gold'\n", 5, "not a tolerance"),
        (START + "[supplies]\nvdd_v = '-12V'\n", 5, "must be from 0 to 20"),
        (START + "temperature_c = 500\n", 4, "temperature_c is 500"),
        (START + "components.logic_low_v = 5\n", 4, "logic_high_v is 3.4"),
        (START + "code = 'gcr'\n", 4, "not one of fm, mfm"),
        (START + "code = ''\n", 4, "not one of fm, mfm"),
        (START + "precompensation_ns = '3us'\n", 4, "half of the window"),
        (START + "inner_from_cylinder = 44\n", 4, "from 0 to 40"),
        (START.replace("250", "1000"), 3, "from 250 to 500"),
        (START.replace("5.25-dd", "5.25"), 2, "not one of 8-dd"),
        (START.replace("medium", "medium.noise = 3\nmedium.preset"), 2, "from 0 to 1"),
        (START.replace("SSI 34P570", "MC3470"), 1, "not one of bh6626fs"),
        (START.replace("amplifier", "amplifer"), 1, "did you mean amplifier"),
    ],
)
def test_a_mistake_is_named_with_its_line(text, line, cause, tmp_path):
    with pytest.raises(InputError, match=cause) as refusal:
        board(tmp_path, text)
    assert "board.toml" in str(refusal.value)
    assert f"line {line}:" in str(refusal.value) or f"line {line}," in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "amplifier is missing"),
        ("[components]\nrw_ohm = 430", "amplifier is missing"),
        ("amplifier = 'ha16642'", "medium is missing"),
        (START + "#" * 50_000, "longer than"),
    ],
    ids=range(4),
)
def test_a_file_that_cannot_be_a_board_is_refused(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        board(tmp_path, text)
