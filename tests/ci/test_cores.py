"""The FuseSoC cores keep up with the RTL, and their targets can fail."""

import pytest

from ci.package import cores
from ci.package.lists import file_lists
from ci.steps import ROOT, StepError


def test_cores_and_source_list_follow_the_table():
    lists = file_lists()
    assert set(ROOT.glob("*.core")) <= set(lists)
    stale = [path.name for path in lists if not path.exists() or path.read_text() != lists[path]]
    assert not stale, "run `make lists`"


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
