import pytest

from ci.lint_rtl import style_faults

GOOD = """// SPDX-License-Identifier: MIT
`default_nettype none
module m;
    wire a = 1
           + 1;
endmodule
"""


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("MIT", "GPL", 1),
        ("none", "wire", 1),
        ("    wire", "  wire", 4),
        ("+ 1", "+\t1", 5),
        ("+ 1", "+ 1" * 40, 5),
    ],
)
def test_each_style_fault_is_found(old, new, line):
    assert [number for number, _ in style_faults(GOOD.replace(old, new))] == [line]
