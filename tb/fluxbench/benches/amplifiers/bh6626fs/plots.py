"""The plots and waves of the report. They check no row."""

from functools import partial

from fluxbench.benches.amplifiers.bh6626fs.modes import MODES, TOTAL_GAINS
from fluxbench.benches.amplifiers.instruments import SineProbe
from fluxbench.benches.amplifiers.plots import Panel, plot_responses, show_stages, stage_waves
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Bh6626fs


def _probe(mode: str, stage: str, corner: str) -> SineProbe:
    part = Bh6626fs(corner=corner)
    part.set_pins(0, **MODES[mode].pins)
    return SineProbe(part, stage)


def _panel(run: Run, mode: str) -> Panel:
    def limits(row: str) -> tuple[float, float]:
        found = run.rows[f"bh6626fs.{row}"]
        return found.minimum or 0, found.maximum or 0

    boxes = [(123.0, 127.0, *limits(f"{mode}.gain")), (*limits(f"{mode}.f0"), 25.0, 57.0)]
    if mode in TOTAL_GAINS:
        boxes.append((246, 254, *limits(TOTAL_GAINS[mode][0])))
    curves = {
        "preamplifier": partial(_probe, mode, "preamplifier"),
        "total": partial(_probe, mode, "differentiator"),
    }
    return Panel(mode, curves, 1e-3, (40, 600 if mode.startswith("1mb") else 1000), boxes)


@case(cost_s=3, waves=stage_waves("bh6626fs", ("preamplifier", "filter", "differentiator")))
def plots(run: Run) -> None:
    caption = "Red marks the limits: of the gain at 125 kHz, of f0, and of the total at 250 kHz."
    rows = ("*.gain", "*.f0", "*.shape", "GVDD*")
    plot_responses(run, "bh6626fs", [_panel(run, mode) for mode in MODES], caption, rows)
    show_stages(run, "bh6626fs")
