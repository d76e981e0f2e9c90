import pytest

from fluxbench.simulators.icarus import CompileError, compile_verilog
from fluxbench.simulators.rtl import rtl_sources


def warnings(folder, name, value):
    sources = rtl_sources("tc8600f")
    return compile_verilog(sources, "tc8600f", folder / "chip.vvp", parameters={name: value})


@pytest.mark.parametrize(
    ("name", "value", "allowed"),
    [
        ("XIN_HZ", 0, "from_1_to_200_MHz"),
        ("XIN_HZ", 999_999, "from_1_to_200_MHz"),
        ("XIN_HZ", 200_000_001, "from_1_to_200_MHz"),
        ("WPSNS_PROTECTED_LEVEL", -1, "0_or_1"),
        ("WPSNS_PROTECTED_LEVEL", 2, "0_or_1"),
    ],
)
def test_an_impossible_parameter_is_refused_with_its_range(tmp_path, name, value, allowed):
    with pytest.raises(CompileError, match=f"{name}_must_be_{allowed}"):
        warnings(tmp_path, name, value)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("XIN_HZ", 1_000_000),
        ("XIN_HZ", 200_000_000),
        ("XIN_HZ", "12.5e6"),
        ("WPSNS_PROTECTED_LEVEL", 0),
        ("WPSNS_PROTECTED_LEVEL", 1),
    ],
)
def test_a_possible_parameter_is_taken_in_silence(tmp_path, name, value):
    assert warnings(tmp_path, name, value) == ""
