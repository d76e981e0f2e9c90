"""`make coverage` fails on each hole that has no explanation."""

import pytest

from ci.coverage.holes import HOLES_FILE, check_holes
from ci.coverage.measure import CoveragePoint
from ci.steps import StepError

EXPLAINED = """
[[counter]]
line = "if: if (count > 5) *"
toggle = ["count[3:2]"]
reason = "It counts to 3."
"""


def check(folder, explanations):
    source = folder / "counter.v"
    source.write_text("reg [3:0] count;\n  if (count > 5)   count <= 0;  // never\n")
    (folder / HOLES_FILE).write_text(explanations)
    hits = {CoveragePoint(source, 1, 1, "toggle", f"count[{n}]:0->1"): n < 2 for n in range(4)}
    hits |= {CoveragePoint(source, 2, 1, "line", way): way == "else" for way in ("if", "else")}
    return check_holes(folder, hits)


def test_explained_holes_pass(tmp_path):
    assert check(tmp_path, EXPLAINED) == "3 holes, each explained"
    assert "needs no reason" in check(tmp_path, EXPLAINED.replace('"]', '", "count[0]"]'))


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("[3:2]", "[3]", r"counter.v:1: toggle count\[2\]"),
        ('"if:', '"else:', r"counter.v:2: line if: if \(count > 5\) count <= 0;"),
        ("[[counter]]", "[[other]]", "counter.v:2"),
        ('"]', '", "gone"]', "`gone` is explained, but does not exist"),
        ("It counts to 3.", "", "needs a reason"),
    ],
)
def test_fault_is_refused(tmp_path, old, new, complaint):
    with pytest.raises(StepError, match=complaint):
        check(tmp_path, EXPLAINED.replace(old, new))


def test_folder_that_nothing_reached_is_refused(tmp_path):
    with pytest.raises(StepError, match="no testbench ran"):
        check_holes(tmp_path, {})
