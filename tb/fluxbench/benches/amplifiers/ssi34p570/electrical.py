"""The rows about impedances, headroom, the differentiator's current and the ratings."""

import math

import numpy as np

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers import rating_checks, read_checks
from fluxbench.benches.amplifiers.corner_run import CornerRun, corner_runs
from fluxbench.benches.amplifiers.rating_checks import adjusted, check_rating, check_settings
from fluxbench.benches.amplifiers.ssi34p570.analog import resistor
from fluxbench.benches.amplifiers.write_checks import erase_drop_v, head_swing_v
from fluxbench.components.simtime import US
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Amplifier, LowPass, SeriesNetwork
from fluxmodels.amplifiers.ssi34p570 import PARAMETERS, Ssi34p570

_HZ = 250e3
_RADIANS = 2 * math.pi * _HZ


def _impedances(at: CornerRun) -> None:
    def loss(network: LowPass) -> complex:
        return 1 / lab.transfer(at.build(low_pass=network), "preamplifier", "filter", _HZ)

    input_ohm = read_checks.input_ohm(at)
    at.measure("preamp_impedance", input_ohm / 1e3)
    at.reaches("preamp_impedance", "preamp_input_ohm", input_ohm, 0.03)
    read_checks.check_head_load(at, input_ohm)
    output_ohm = (loss(resistor(500)) - loss(resistor(2000))).real / (1 / 500 - 1 / 2000)
    at.measure("preamp_output_resistance", output_ohm, given="preamp_output_ohm")
    # With no load but the postamplifier, an inductor's lag gives that load.
    load_ohm = _RADIANS * 10e-3 / loss(LowPass(l_henry=10e-3, c_farad=1e-15, r_ohm=1e9)).imag
    at.measure("postamp_impedance", load_ohm / 1e3)
    at.reaches("postamp_impedance", "postamp_input_ohm", load_ohm)
    read_checks.check_low_pass(at, output_ohm, load_ohm)


def _drivers(at: CornerRun) -> None:
    for vdd_v in (11.4, 12.6):
        tap_v = at.build(vdd_v=vdd_v, rw=0).outputs["vct_v"]
        swing_v = head_swing_v(at, "vdd_v", vdd_v, rw_ohm=230)
        at.measure("head_swing", swing_v)
        at.reaches("write_rise", "saturation_v", tap_v - swing_v / 2, 0.1)
        erase_drop_v(at, tap_v, 20, vdd_v=vdd_v, external_erase=True)
        at.measure(
            "erase_on_voltage", erase_drop_v(at, tap_v, 50, vdd_v=vdd_v, external_erase=True)
        )


def _network_overload(at: CornerRun) -> None:
    """A network that would draw about 4 mA, against a step-by-step solution of its circuit."""
    farad, ohm, step_ns = 1e-9, 150, 5
    part = at.build(differentiator=SeriesNetwork(c_farad=farad, r_ohm=ohm))
    loop_ohm = (1 / lab.transfer(part, "postamplifier", "differentiator", 1e6)).real
    chain, sine = part.read_chain(step_ns=step_ns), lab.sine(_HZ, 0.5)
    pieces = [chain.probe(sine, stop_ns, at="postamplifier") for stop_ns in range(100, 9000, 100)]
    volts, seen_a = (
        np.concatenate([piece.analog[stage] for piece in pieces])
        for stage in ("postamplifier", "differentiator")
    )
    low_a, high_a = seen_a.min(), seen_a.max()
    at.measure("network_current", 1e3 * min(high_a, -low_a))
    at.reaches("network_current", "network_limit_ma", 1e3 * (high_a - low_a) / 2)
    at.reaches("network_overload", "offset_ua", 1e6 * (high_a + low_a) / 2)
    capacitor_v, expected_a = 0.0, []
    for driver_v in volts:
        expected_a.append(min(max((driver_v - capacitor_v) / loop_ohm, low_a), high_a))
        capacitor_v += expected_a[-1] * 1e-9 * step_ns / farad
    error = np.abs(seen_a - expected_a).max() / high_a
    at.check("network_overload", error < 0.03, f"the current is off by {error:.0%} of its limit")


def _ratings(at: CornerRun) -> None:
    for pin in ("vcc", "vdd"):
        check_settings(at, dict.fromkeys((f"{pin}_range", f"max_{pin}"), f"{pin}_v"))
        rating_checks.check_accepted(at, f"{pin}_range", **{f"{pin}_v": 0})
    for row in ("temperature_range", "max_storage_temperature"):
        check_settings(at, {row: "temperature_c"})
    check_settings(at, {"vih": "logic_high_v", "vil": "logic_low_v"})
    for row, keyword, limits in (
        ("schmitt_falling", "logic_low_v", (None, 0.6)),
        ("max_logic_input", "logic_low_v", (-0.5, None)),
        ("max_logic_input", "logic_high_v", (None, 7)),
        ("delay_range", "rtd_ohm", (5e3, 10e3)),
        ("delay_range", "ctd_farad", (56e-12, 240e-12)),
        ("pulse_range", "rpw_ohm", (5e3, 10e3)),
        ("pulse_range", "cpw_farad", (36e-12, 200e-12)),
        ("write_range", "rw_ohm", (180, 820)),
        ("erase_range", "red_ohm", (39e3, 82e3)),
        ("erase_range", "reh_ohm", (78e3 - 62e3, 164e3 - 62e3)),
        ("erase_range", "ce_farad", (1.5e-9, 43e-9)),
    ):
        check_settings(at, {row: keyword}, limits)
    rating_checks.check_head_currents(at, "tap_current", with_write=True, ce_farad=None)
    rating_checks.check_power(at, {"vcc_v": (35, 38), "vdd_v": (26, 24)}, external_erase=True)
    rating_checks.check_swing(at, "preamp_swing", "preamplifier", 2.5)
    rating_checks.check_swing(at, "postamp_input", "filter", 2.5)
    rating_checks.check_swing(at, "postamp_swing", "postamplifier", 5)
    rise_c = 65e-3 * (5 * 35 + 12 * 26)
    check_rating(at, "max_junction_temperature", lambda c: at.build(temperature_c=c - rise_c))

    def peak_ma(part: Amplifier) -> float:
        """This wave falls faster than it rises."""
        first, second = lab.sine(_HZ, -0.2), lab.sine(2 * _HZ, -0.05)
        seen = lab.capture(part, lambda ns: first(ns) + second(ns), 16 * US, at="postamplifier")
        return float(1e3 * np.abs(seen.analog["differentiator"]).max())

    def reading(farad: float) -> Amplifier:
        part = at.build(differentiator=SeriesNetwork(c_farad=farad))
        peak_ma(part)
        return part

    check_rating(at, "network_current", adjusted(reading, peak_ma, (200e-12, 2e-9)), (None, 1))
    # A signal that is already at its peak when the simulation starts is no overload.
    part = at.build()
    part.read_chain(500 * US).probe(lambda ns: np.full_like(ns, 0.25), 520 * US, at="postamplifier")
    broken = [str(rating) for rating in part.ratings() if rating.broken]
    at.check("network_current", not broken, f"a steady input gave {broken}")


@case(cost_s=1)
def electrical(run: Run) -> None:
    for at in corner_runs(run, Ssi34p570, PARAMETERS):
        rating_checks.check_default_board(at)
        if at.typical:
            _ratings(at)
        _network_overload(at)
        _impedances(at)
        _drivers(at)
