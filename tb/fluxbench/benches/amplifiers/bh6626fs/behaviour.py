"""The rows from the datasheet's prose, pin descriptions and mode table."""

from itertools import product

import numpy as np

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers import read_checks
from fluxbench.benches.amplifiers.bh6626fs.modes import MODES, filter_ns, in_mode, monitor
from fluxbench.benches.amplifiers.corner_run import CornerRun, corner_runs
from fluxbench.benches.amplifiers.write_checks import (
    check_head_select,
    check_modes,
    check_write_data,
)
from fluxbench.components.simtime import MS, US
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers.bh6626fs import PARAMETERS, Bh6626fs

# Textbook fourth-order low-pass responses in dB, against frequency over the cut-off.
_X = np.geomspace(0.02, 5, 2000)
_BUTTERWORTH_DB = -10 * np.log10(1 + _X**8)
_CHEBYSHEV_DB = -10 * np.log10(1 + (10**0.01 - 1) * (8 * _X**4 - 8 * _X**2 + 1) ** 2)
_OVER_F0 = np.array([0.1, 0.3, 0.45, 0.6, 0.75, 0.9, 1, 1.15, 1.4, 2, 2.8])
# For each pin that starts a recovery: the datasheet's time in us, and the model's time constant.
_RECOVERIES = {
    "xps": (500, "power_save_decay_us"),
    "xwg": (160, "write_decay_us"),
    "xeg": (20, "erase_decay_us"),
    "xs1": (40, "switch_decay_us"),
    "xhd": (40, "switch_decay_us"),
}


def _shape(at: CornerRun, mode: str) -> None:
    """Less the differentiator's slope, the response is that of a low-pass filter."""
    total = monitor(at, mode, wcc=0)
    frequencies_hz = total.peak_hz(4e-3) * _OVER_F0
    gains = [lab.transfer(total.part, "preamplifier", "moni", hz) / hz for hz in frequencies_hz]
    seen_db = 20 * np.log10(np.abs(gains) / abs(gains[0]))
    textbook_db = _CHEBYSHEV_DB if MODES[mode].shape == "B" else _BUTTERWORTH_DB
    peak = _X[np.argmax(textbook_db + 20 * np.log10(_X))]
    expected_db = np.interp(peak * _OVER_F0, _X, textbook_db)
    errors_db = seen_db - (expected_db - expected_db[0])
    if MODES[mode].shape == "C":
        gentler = errors_db[_OVER_F0 == 0.75][0] < -0.5 and (np.diff(seen_db) < 0).all()
        holds = gentler and seen_db[-1] - seen_db[-2] < -10
    else:
        holds = np.abs(errors_db).max() < 0.25
    at.check(f"{mode}.shape", holds, f"it is {seen_db.round(1)} dB at {_OVER_F0} times f0")


def _mode_pins(at: CornerRun) -> None:
    """The gain and the write current together tell the modes apart."""
    part = at.build()
    full_ma = lab.write_current_ma(part)
    gain_db = lab.SineProbe(part, "moni").gain_db(125e3, 0.5e-3) - 49
    for fc, xhd, xgr, xtr in product((0, 1), repeat=4):
        density = "opt2" if fc else "2mb" if not xhd else "1mb" if xgr else "opt1"
        column = MODES[f"{density}_{'inner' if xtr else 'outer'}"]
        part.set_pins(part.now_ns, fc=fc, xhd=xhd, xgr=xgr, xtr=xtr)
        pins = f"FC, XHD, XGR and XTR at {fc}{xhd}{xgr}{xtr}"
        ratio = lab.write_current_ma(part) / full_ma
        at.near("mode_pins", f"the current with {pins}", ratio, column.write_ratio, 0.01)
        seen_db = lab.SineProbe(part, "moni").gain_db(125e3, 0.5e-3) - gain_db
        at.near("mode_pins", f"the gain with {pins}", seen_db, column.gain_db, 0.005)


def _enables(at: CornerRun) -> None:
    def expected(xwg: int, xeg: int, xps: int = 1, vcc_v: float = 5) -> dict[str, object]:
        on = xps and vcc_v > 4.3
        return {"write": on and not xwg, "erase": on and not xeg, "read": on and xwg and xeg}

    gates = {"xwg": (0, 1), "xeg": (0, 1)}
    check_modes(at, "gates", at.build(), gates, expected)
    check_modes(at, "power_save", at.build(), gates | {"xps": (0, 1)}, expected)
    check_modes(at, "low_voltage", at.build(), {**gates, "vcc_v": (3.4, 4.5)}, expected)
    part = at.build()
    part.control(0, supply_12v=0)
    at.check("low_voltage", lab.drives_head(part), "it needs a 12 V supply")
    gain = lab.SineProbe(at.build(xps=0), "moni").gain(125e3, 2e-3)
    at.check("power_save", gain < 0.01, f"the preamplifier still has a gain of {gain:.3g}")
    for wcc, stage in ((1, "preamplifier"), (0, "differentiator")):
        seen = lab.capture(at.build(wcc=wcc), lab.sine(125e3, 2e-3), 20 * US).analog
        shown = np.array_equal(seen["moni"], seen[stage])
        at.check("monitor", shown, f"with WCC at {wcc}, MONI does not show the {stage}")


def _recovery(at: CornerRun) -> None:
    rises = [(pin, 1) for pin in (*_RECOVERIES, "xwd", "wcc")]
    for pin, level in (*rises, ("xs1", 0), ("xhd", 0)):
        part = at.build(**{pin: 1 - level})
        part.set_pins(10 * MS, **{pin: level})
        limit_us, decay = _RECOVERIES.get(pin, (20, ""))
        chain = part.read_chain()
        pieces = [chain.probe(np.zeros_like, 10 * MS + n * limit_us * US / 8) for n in range(1, 9)]
        moni_v = np.concatenate([piece.analog["moni"] for piece in pieces])
        overloaded = moni_v.max() > 0.5
        at.check("recovery", overloaded == bool(decay), f"MONI reached {moni_v.max():.2g} V: {pin}")
        if overloaded and decay:
            probe = lab.SineProbe(part, "moni")
            # The input that would give each of two levels, and when MONI last exceeds them.
            limit_v = probe.limit_v(0.1)
            inputs_v = limit_v * np.arctanh([0.8, 0.3]) / probe.gain(125e3, 0.2e-3)
            times_us = [0.1 * np.sum(moni_v > share * limit_v) for share in (0.8, 0.3)]
            decay_us = np.diff(times_us)[0] / np.log(inputs_v[0] / inputs_v[1])
            at.reaches("recovery", decay, decay_us, 0.12)
            if pin == "xps":
                start_mv = 1e3 * inputs_v[0] * np.exp(times_us[0] / decay_us)
                at.reaches("recovery", "overload_mv", start_mv, 0.12)


@case(cost_s=1.5)
def behaviour(run: Run) -> None:
    for at in corner_runs(run, Bh6626fs, PARAMETERS):
        _enables(at)
        check_head_select(at)
        check_write_data(at, "write_toggle", "xwd")
        read_checks.check_first_peak(at, at.build())
        read_checks.check_any_moment(at, "shoulders", in_mode(at, "2mb_inner"))
        _mode_pins(at)
        _recovery(at)
        for mode, column in MODES.items():
            part = in_mode(at, mode)
            read_checks.check_peaks(at, part, filter_ns(mode))
            read_checks.check_shoulders(at, part, filter_ns(mode))
            read_checks.check_differentiation(at, part, 1e3 * column.f0_constant / 2.09 / 20)
            _shape(at, mode)
