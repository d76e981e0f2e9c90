"""The plots and waves of the report. They check no row."""

from functools import partial

from fluxbench.benches.amplifiers.ha16642.analog import FIVE_MV_RMS_VPP
from fluxbench.benches.amplifiers.instruments import SineProbe, decibels
from fluxbench.benches.amplifiers.plots import Panel, plot_responses, show_stages, stage_waves
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Ha16642


def _probe(output: str, highest_hz: float, corner: str) -> SineProbe:
    return SineProbe(Ha16642.for_signal(highest_hz, corner=corner, head=None), output)


@case(cost_s=2, waves=stage_waves("ha16642", ("preamplifier", "filter", "differentiator")))
def plots(run: Run) -> None:
    panels = [
        Panel(
            f"networks for {rate} kbit/s MFM",
            {name: partial(_probe, name, rate * 500) for name in ("preamplifier", "filter")},
            FIVE_MV_RMS_VPP,
            (40, 1000),
            [(246, 254, decibels(190), decibels(210))],
        )
        for rate in (250, 500)
    ]
    caption = "Red marks the limits of the preamplifier at 250 kHz."
    plot_responses(run, "ha16642", panels, caption, ("AVD", "low_pass"))
    show_stages(run, "ha16642")
