"""The plots and waves of the report. They check no row."""

from functools import partial

from fluxbench.benches.amplifiers.instruments import SineProbe, decibels
from fluxbench.benches.amplifiers.plots import Panel, plot_responses, show_stages, stage_waves
from fluxbench.benches.amplifiers.ssi34p570.analog import INPUTS_VPP, stage_probe
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Ssi34p570

_STAGES = ("preamplifier", "filter", "postamplifier", "differentiator")


def _probe(stage: str, corner: str) -> SineProbe:
    return stage_probe(Ssi34p570, stage, corner=corner)


def _panel(stage: str, low: float, high: float) -> Panel:
    low_db, high_db = decibels(low), decibels(high)
    boxes = [(244, 256, low_db, high_db), (20, 1500, low_db - 1, high_db + 1)]
    boxes.append((2950, 3050, low_db - 3, high_db))
    curves = {f"{stage}lifier": partial(_probe, stage)}
    return Panel(f"{stage}lifier", curves, INPUTS_VPP[stage], (20, 8000), boxes)


@case(cost_s=2, waves=stage_waves("ssi34p570", _STAGES))
def plots(run: Run) -> None:
    caption = "Red marks the gain at 250 kHz, 1 dB round it to 1.5 MHz, and 3 dB down at 3 MHz."
    panels = [_panel("preamp", 85, 115), _panel("postamp", 8.5, 11.5)]
    plot_responses(run, "ssi34p570", panels, caption, ("*_gain", "*_bandwidth", "*_flatness"))
    show_stages(run, "ssi34p570")
