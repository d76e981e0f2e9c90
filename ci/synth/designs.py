"""What is placed and routed, the figures that it must meet, and the cases that its netlist runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Design:
    top: str
    clock: str
    least_mhz: float
    most_cells: int | None = None
    parameters: Mapping[str, int] = field(default_factory=dict)
    # Every other clock, be it a pin or made inside, must reach this.
    others_mhz: float = 16
    cases: tuple[str, ...] = ()


DESIGNS = {
    # Four times its 4 MHz.
    "tc8600f": Design(
        "tc8600f",
        "xin",
        least_mhz=16,
        most_cells=500,
        cases=(
            "tc8600f.erase_bursts",
            "tc8600f.gated_outputs",
            "tc8600f.reset",
            "tc8600f.step_inputs",
            "tc8600f.two_step",
        ),
    ),
    "am9582": Design(
        "am9582",
        "clk",
        least_mhz=64,
        most_cells=1200,
        cases=("am9582.read_story", "am9582.write_story", "am9582.rll"),
    ),
    "am9582-5mbit": Design(
        "am9582",
        "clk",
        least_mhz=80,
        most_cells=1200,
        parameters={"WINDOW_BITS": 8},
        cases=("am9582.clock_ratio-80mhz",),
    ),
    # Four clocks a window at 4 Mbit/s. Gains that are inputs cost it two barrel shifters.
    "dpll": Design("dpll", "clk", least_mhz=32),
}
