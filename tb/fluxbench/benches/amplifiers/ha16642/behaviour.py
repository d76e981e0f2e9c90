"""The rows from the datasheet's list of features and its pin descriptions."""

from fluxbench.benches.amplifiers import read_checks
from fluxbench.benches.amplifiers.corner_run import CornerRun, corner_runs
from fluxbench.benches.amplifiers.instruments import SineProbe
from fluxbench.benches.amplifiers.write_checks import (
    check_head_select,
    check_modes,
    check_write_data,
)
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers.ha16642 import PARAMETERS, Ha16642


def _expected(wg_n: int, eg_n: int, vgg_v: float, vcc2_v: float) -> dict[str, object]:
    on = vgg_v > 4.3 and vcc2_v > 9.8
    return {"write": on and not wg_n, "erase": on and not eg_n, "read": on and wg_n and eg_n}


def _gain_select(at: CornerRun) -> None:
    """The resistor lies between the emitters of the first pair, so more of it gives less gain."""
    full, *gains = (
        SineProbe(at.build(gain_select_ohm=ohm), "preamplifier").gain(250e3, 5e-3)
        for ohm in (None, 1, 100, 1000)
    )
    at.near("gain_select", "the gain with 1 ohm", gains[0], full, 0.01)
    at.check("gain_select", gains[0] > gains[1] > gains[2], f"1, 100 and 1000 ohm give {gains}")
    for ohm, gain in zip((100, 1000), gains[1:], strict=True):
        at.reaches("gain_select", "emitter_ohm", ohm / (full / gain - 1), 0.03)


@case(cost_s=0.5)
def behaviour(run: Run) -> None:
    levels = {"wg_n": (0, 1), "eg_n": (0, 1), "vgg_v": (3.4, 4.5), "vcc2_v": (7.9, 10.5)}
    for at in corner_runs(run, Ha16642, PARAMETERS):
        check_modes(at, "modes", at.build(), levels, _expected)
        check_write_data(at, "gates", "wd")
        read_checks.check_first_peak(at, at.build())
        check_head_select(at)
        _gain_select(at)
        for mm1_ns in (1300, 2600):
            read_checks.check_peaks(at, at.build(mm1_ns=mm1_ns), mm1_ns)
            read_checks.check_shoulders(at, at.build(mm1_ns=mm1_ns), mm1_ns)
        read_checks.check_one_shot(at, at.build(mm2_ns=1500), 1400)
        read_checks.check_differentiation(at, at.build(), 20e3)
        read_checks.check_series_network(at, "filter")
        read_checks.check_low_pass(at)
