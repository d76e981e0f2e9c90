"""The rows about the head, the drivers' headroom and the ratings."""

import numpy as np

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers import rating_checks, read_checks
from fluxbench.benches.amplifiers.corner_run import CornerRun, corner_runs
from fluxbench.benches.amplifiers.rating_checks import adjusted, check_rating, check_settings
from fluxbench.benches.amplifiers.write_checks import erase_drop_v, head_swing_v
from fluxbench.components.simtime import US
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Amplifier
from fluxmodels.amplifiers.ha16642 import PARAMETERS, Ha16642


def _circuit(at: CornerRun) -> None:
    read_checks.check_head_load(at)
    for vcc2_v in (10.5, 13.5):
        tap_v = at.build(vcc2_v=vcc2_v, wg_n=0).outputs["com0_v"]
        at.reaches("write_rise", "common_write_drop_v", vcc2_v - tap_v)
        swing_v = head_swing_v(at, "vcc2_v", vcc2_v, low_ma=8.5)
        at.reaches("write_rise", "saturation_v", tap_v - swing_v / 2, 0.3)
        erase_drop_v(at, tap_v, 30, vcc2_v=vcc2_v)
        at.measure("VOLE", erase_drop_v(at, tap_v, 100, vcc2_v=vcc2_v))


def _input_ratings(at: CornerRun) -> None:
    def reading(level_v: float, across_v: float) -> Amplifier:
        """The level swings from the centre tap's to `level_v`, and the head from 0 to its peak."""
        part = at.build()
        ripple, rest_v = lab.sine(125e3, 1), part.outputs["com0_v"]
        common_mode = {"common_mode": lambda ns: (level_v - rest_v) * (ripple(ns) + 0.5)}
        chain = part.read_chain(interference=common_mode)
        chain.read(lambda ns: across_v * (ripple(ns) + 0.5), 30 * US)
        return part

    check_rating(at, "VCM", lambda level_v: reading(level_v, 0))
    check_rating(at, "max_input", lambda pin_v: reading(pin_v - 0.3 * np.sign(pin_v), 0.6))
    check_rating(at, "max_differential_input", lambda volts: reading(2.7, volts), (None, 5))
    check_rating(at, "max_differential_input", lambda volts: reading(2.7, -volts), (None, 5))


def _ratings(at: CornerRun) -> None:
    for pin, rows in (("vgg_v", ("vgg_range", "max_vcc1")), ("vcc2_v", ("vcc_range", "max_vcc2"))):
        check_settings(at, dict.fromkeys(rows, pin))
        rating_checks.check_accepted(at, rows[0], **{pin: 0})
    for row in ("max_operating_temperature", "max_storage_temperature"):
        check_settings(at, {row: "temperature_c"})
    check_settings(at, dict.fromkeys(("VIH", "VIHS"), "logic_high_v"))
    check_settings(at, dict.fromkeys(("VIL", "VILS"), "logic_low_v"))
    check_settings(at, {"t1": "mm1_ns"}, (1300, 4000))
    check_settings(at, {"t2": "mm2_ns"}, (150, 1500))
    check_rating(at, "t1", lambda ns: Ha16642.for_signal(250e3, mm1_ns=ns), (None, 2000))
    check_rating(at, "t2", lambda ns: Ha16642.for_signal(250e3, mm2_ns=ns), (None, 750))
    rating_checks.check_swing(at, "THD", "head", 10e-3)
    check_settings(at, {"IWT": "low_ma"}, (1, None))
    check_settings(at, {"IWT": "difference_ma"}, (None, 10 - 4), low_ma=4)
    write = adjusted(lambda low_ma: at.build(low_ma=low_ma), lab.write_current_ma, (1, 20))
    check_rating(at, "max_write", write)
    for row in ("IER", "max_erase", "ICOM", "max_common"):
        rating_checks.check_head_currents(at, row, with_write=row in ("ICOM", "max_common"))
    rating_checks.check_power(at, {"vgg_v": (36, 33), "vcc2_v": (25, 16)}, low_ma=8.5)
    _input_ratings(at)


@case(cost_s=1)
def electrical(run: Run) -> None:
    for at in corner_runs(run, Ha16642, PARAMETERS):
        rating_checks.check_default_board(at)
        if at.typical:
            _ratings(at)
        _circuit(at)
