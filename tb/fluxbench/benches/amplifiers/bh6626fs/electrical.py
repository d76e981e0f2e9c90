"""The rows about impedances, headroom, supply, temperature and ratings."""

import math
from typing import Any

import numpy as np

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers import rating_checks, read_checks
from fluxbench.benches.amplifiers.corner_run import CornerRun, corner_runs
from fluxbench.benches.amplifiers.rating_checks import check_rating, check_settings
from fluxbench.benches.amplifiers.write_checks import erase_drop_v, head_swing_v
from fluxbench.components.simtime import US
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Amplifier, HeadCircuit
from fluxmodels.amplifiers.bh6626fs import PARAMETERS, Bh6626fs


def _circuit(at: CornerRun) -> None:
    input_ohm = read_checks.input_ohm(at)
    at.measure("RID", input_ohm / 1e3, typical=4)
    read_checks.check_head_load(at, input_ohm)
    # The winding's resistance holds a setting of 15 mA down to about 12.
    write_ma = lab.write_current_ma(at.build(rwcc_ohm=1600, head=HeadCircuit(r_ohm=750)))
    saturation_v = 5 - 1e-3 * write_ma * 750 / 2
    at.measure("VSATRW", saturation_v, typical=0.4)
    for vcc_v in (4.5, 5.5):
        swing_v, headroom_v = head_swing_v(at, "vcc_v", vcc_v), vcc_v - saturation_v
        at.near("write_rise", f"L dI/dt at {vcc_v} V", swing_v, 2 * headroom_v, 0.03)
        erase_drop_v(at, vcc_v, 15, vcc_v=vcc_v)
    at.measure("VSATER", erase_drop_v(at, 5, 40), typical=0.2, within=0.05)


def _drift(at: CornerRun) -> None:
    def figures(**settings: Any) -> dict[str, float]:
        # With the same noise each time, the small differences stand out.
        part = at.build(seed=1, **settings)
        seen = lab.capture(part, lab.sine(125e3, 2e-3), 160 * US, step_ns=50)
        return {
            "gain": lab.SineProbe(part, "preamplifier").gain(125e3, 0.5e-3),
            # Far below f0 the filter's delay varies inversely with it.
            "f0": 1 / np.angle(1j / lab.transfer(part, "preamplifier", "differentiator", 20e3)),
            "filter rate": 1 / lab.filter_delay_ns(seen),
            "current": lab.write_current_ma(part),
            "inhibit": lab.thresholds_v(part, "vcc_v", lambda: lab.drives_head(part))[0],
            "flag": lab.thresholds_v(part, "vcc_v", lambda: part.outputs["xlvs"])[0],
        }

    room, hot, high = figures(), figures(temperature_c=70), figures(vcc_v=5.5)
    for name, value in room.items():
        source = "bias" if name in ("gain", "f0", "filter rate") else "reference"
        at.reaches("drift", f"{source}_percent_per_c", 100 * (hot[name] / value - 1) / 45, 0.3)
        if source == "bias":
            at.reaches("drift", "bias_percent_per_v", 100 * (high[name] / value - 1) / 0.5, 0.3)


def _head_pin_rating(at: CornerRun) -> None:
    """A critically damped winding peaks at Z / e volts for each ampere of a step."""

    def writing(vcc_v: float, reversal_v: float) -> Amplifier:
        write_a = 1e-3 * lab.write_current_ma(at.build(vcc_v=vcc_v))
        ohm = math.e * reversal_v / write_a
        head = HeadCircuit(l_henry=1e-3, r_ohm=1, c_farad=1e-3 / ohm**2, damping_ohm=ohm / 2)
        return at.build(head=head, vcc_v=vcc_v, xwg=0)

    # The end of a write; a reversal that the driver's saturation clamps; and one that it does not.
    check_rating(at, "max_rw", lambda pin_v: writing(5, 4 * (pin_v - 5)))
    check_rating(at, "max_rw", lambda pin_v: writing((pin_v + 0.4) / 2, 20))
    check_rating(at, "max_rw", lambda pin_v: writing(10, 2 * (pin_v - 10)))


def _ratings(at: CornerRun) -> None:
    check_settings(at, {"max_vcc": "vcc_v", "vcc_range": "vcc_v"})
    rating_checks.check_accepted(at, "vcc_range", vcc_v=0)
    for row in ("max_operating_temperature", "max_storage_temperature"):
        check_settings(at, {row: "temperature_c"})
    check_settings(at, {"VIH": "logic_high_v", "VIL": "logic_low_v"})
    check_settings(at, {"max_logic_input": "logic_low_v"})
    check_settings(at, {"max_logic_input": "logic_high_v"}, (None, 4.8), vcc_v=4.5)
    check_settings(at, {"f0_range": "rrcc_ohm"}, (867e3 / 500 - 90, 412e3 / 100 - 90))
    check_settings(at, {"IWR": "rwcc_ohm"}, (24e3 / 20, 24e3 / 2))
    rating_checks.check_head_currents(at, "IER", with_write=False)
    for temperature_c, most_mw in ((0, 650), (70, 650 - 45 * 6.5)):
        settings = {"temperature_c": temperature_c, "rwcc_ohm": 1000}
        rating_checks.check_power(at, {"vcc_v": (40, 15)}, (None, most_mw), **settings)
    rating_checks.check_swing(at, "VIN1", "head", 5e-3, fc=1)
    rating_checks.check_swing(at, "VIN2", "head", 3.5e-3)
    rating_checks.check_swing(at, "VIN3", "head", 2e-3, xtr=1)
    _head_pin_rating(at)
    rating_checks.check_accepted(at, "max_rw", head=HeadCircuit(damping_ohm=None), rwcc_ohm=1200)


@case(cost_s=1.5)
def electrical(run: Run) -> None:
    for at in corner_runs(run, Bh6626fs, PARAMETERS):
        rating_checks.check_default_board(at)
        if at.typical:
            _ratings(at)
            _drift(at)
        _circuit(at)
