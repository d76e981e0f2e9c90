"""The rows that are measured on waveforms and currents, with no simulator."""

from functools import partial

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers.instruments import RowValues, SineProbe
from fluxbench.benches.amplifiers.plots import Panel, plot_responses, show_stages, stage_waves
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Ha16642

_FIVE_MV_RMS_VPP = 5e-3 * 8**0.5


def row_values(corner: str, seed: int) -> RowValues:
    build = partial(Ha16642, corner=corner, seed=seed)
    part = build()
    preamplifier = SineProbe(part, "preamplifier")
    yield "AVD", preamplifier.gain(250e3, _FIVE_MV_RMS_VPP)
    yield "THD", preamplifier.distortion_percent(1e3, 10e-3)
    for vpp in (0.5e-3, 2e-3, 10e-3):
        yield "PS", lab.peak_shift_percent(part, 250e3, vpp)

    for low_ma, difference_ma in ((1, 2), (5, 5)):
        for its, set_ma in ((1, low_ma), (0, low_ma + difference_ma)):
            driver = build(low_ma=low_ma, difference_ma=difference_ma)
            driver.set_pins(0, its=its)
            yield "ACIW", 100 * (lab.write_current_ma(driver) / set_ma - 1)
    yield "dIWT", lab.unbalance_percent(part)
    yield "PSIW", lab.supply_slope_percent(part, "vcc2_v", 10.8, 13.2)
    cold, room, hot = (lab.write_current_ma(build(temperature_c=c)) for c in (0, 25, 70))
    yield "TCIW", 100 * (hot - cold) / room / 70
    for row, pin in (("VMON1", "vgg_v"), ("VMON2", "vcc2_v")):
        for good in (lambda: lab.drives_head(part), lambda: not part.outputs["psm"]):
            for volts in lab.thresholds_v(part, pin, good):
                yield row, volts


def _probe(output: str, highest_hz: float, corner: str) -> SineProbe:
    return SineProbe(Ha16642.for_signal(highest_hz, corner=corner), output)


@case(cost_s=3, waves=stage_waves("ha16642", ("preamplifier", "filter", "differentiator")))
def analog(run: Run) -> None:
    lab.record(run, "ha16642", row_values)
    typical_percent = lab.peak_shift_percent(Ha16642(), 250e3, 0.5e-3)
    run.check("ha16642.PS", typical_percent < 1, f"a typical part has {typical_percent:.2f} %")
    panels = [
        Panel(
            f"networks for {rate} kbit/s MFM",
            {name: partial(_probe, name, rate * 500) for name in ("preamplifier", "filter")},
            _FIVE_MV_RMS_VPP,
            (40, 1000),
            [(246, 254, lab.decibels(190), lab.decibels(210))],
        )
        for rate in (250, 500)
    ]
    plot_responses(run, "ha16642", panels, "Red marks the limits of the preamplifier at 250 kHz.")
    show_stages(run, "ha16642")
