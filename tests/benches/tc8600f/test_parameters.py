import subprocess

import pytest

from fluxbench.simulators.icarus import compile_verilog
from fluxbench.simulators.rtl import rtl_sources
from fluxbench.simulators.tools import require_tool


def complaint(folder, name, value):
    """What the chip says as a simulation starts."""
    simulation = folder / "chip.vvp"
    compile_verilog(rtl_sources("tc8600f"), "tc8600f", simulation, parameters={name: value})
    command = [require_tool("vvp"), "-n", simulation]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    ("name", "value", "allowed"),
    [
        ("XIN_HZ", 0, "from 1000000 to 200000000"),
        ("XIN_HZ", 999_999, "from 1000000 to 200000000"),
        ("XIN_HZ", 200_000_001, "from 1000000 to 200000000"),
        ("WPSNS_PROTECTED_LEVEL", -1, "0 or 1"),
        ("WPSNS_PROTECTED_LEVEL", 2, "0 or 1"),
    ],
)
def test_an_impossible_parameter_is_refused_with_its_range(tmp_path, name, value, allowed):
    assert f"tc8600f: {name} is {value}; it must be {allowed}\n" in complaint(tmp_path, name, value)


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
    assert complaint(tmp_path, name, value) == ""
