"""Small separators, written as strangers might write them, around one counter."""

import pytest

from fluxbench.margin import Conditions, Separator
from fluxbench.margin.connect import connect

# At 8 MHz. It gives `win` and `sep`, and `stb` and `val`, from `CLK`, `RESET` and `PULSE`.
COUNTER = """
  reg [2:0] count = 0;
  reg win = 0, sep = 0, stb = 0, val = 0, got = 0, was = 0;
  wire edge_now = (PULSE) && !was;
  always @(posedge CLK) begin
    was <= PULSE;
    sep <= edge_now;
    count <= edge_now ? 5 : count + 1;
    stb <= count == 0;
    val <= got;
    got <= edge_now || got && count != 0;
    if (count == 0) win <= !win;
    if (RESET) begin count <= 1; got <= 0; end
  end
"""


@pytest.fixture
def write_design(tmp_path):
    def write(ports, body, *, clock="clk", reset="0", pulse="flux", head="", name="my design.v"):
        logic = COUNTER.replace("CLK", clock).replace("RESET", reset).replace("PULSE", pulse)
        path = tmp_path / name
        path.write_text(f"{head}\nmodule theirs {ports};\n{logic}\n{body}\nendmodule\n")
        return path

    return write


@pytest.fixture
def connected(tmp_path):
    def connect_to(source, simulator="icarus", clock_mhz=8, **settings):
        separator = Separator(sources=(source,), **settings)
        tb, notes = connect(separator, Conditions(clock_mhz=clock_mhz), simulator, tmp_path)
        return tb, "\n".join(notes)

    return connect_to
