"""The FuseSoC cores keep up with the RTL, and their targets can fail."""

import re
from importlib.metadata import version

import pytest

from ci.package import cores
from ci.steps import ROOT, StepError
from fluxbench.simulators.rtl import rtl_folder, rtl_sources


@pytest.mark.parametrize("core", cores.CORES)
def test_core_has_the_source_list_and_the_version(core):
    text = (ROOT / f"{core}.core").read_text()
    listed = [rtl_folder() / name for name in re.findall(r"- rtl/(\S+)", text)]
    assert listed == rtl_sources(core)
    assert f"name: fluxbench:cores:{core}:{version('fluxbench')}\n" in text


@pytest.mark.parametrize(
    ("core", "fault"),
    [
        ("dpll", ("dpll_filter.v", "wide_offset + scaled", "wide_offset - scaled")),
        ("am9582", ("am9582_encoder.v", "{clock_bit, wrdat}", "{wrdat, clock_bit}")),
        ("tc8600f", ("tc8600f_position.v", "<= inward ? {", "<= !inward ? {")),
    ],
)
def test_bench_fails_on_a_fault(tmp_path, broken_copy, core, fault):
    with pytest.raises(StepError):
        cores.simulate(broken_copy(*fault), core, tmp_path)
    assert "FATAL" in (tmp_path / f"{core}_sim.log").read_text()


def test_lint_fails_on_a_warning(tmp_path, broken_copy):
    copy = broken_copy("dpll.v", "wire ending =", "wire spare; wire ending =")
    with pytest.raises(StepError):
        cores.lint(copy, "dpll", tmp_path)
    assert "%Warning-UNUSED" in (tmp_path / "dpll_lint.log").read_text()
