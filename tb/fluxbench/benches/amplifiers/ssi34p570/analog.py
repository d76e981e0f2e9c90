"""The rows that are measured on waveforms and currents, with no simulator."""

import itertools
from functools import partial
from typing import Any

import numpy as np

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers.instruments import RowValues, SineProbe
from fluxbench.benches.amplifiers.plots import Panel, plot_responses, show_stages, stage_waves
from fluxbench.components.simtime import MS, US
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import CORNERS, SeriesNetwork, Ssi34p570

# With these the differentiator passes a square wave as it is.
_FLAT = SeriesNetwork(c_farad=0.1e-6, r_ohm=2500)
_THRESHOLD = SeriesNetwork(c_farad=0.1e-6, r_ohm=500)
_STAGES = ("preamplifier", "filter", "postamplifier", "differentiator")
_INPUTS_VPP = {"preamp": 10e-3, "postamp": 0.2}


def _probe(stage: str, corner: str, seed: int = 0, **components: Any) -> SineProbe:
    part = Ssi34p570(corner=corner, seed=seed, differentiator=_FLAT, **components)
    return SineProbe(part, f"{stage}lifier", "head" if stage == "preamp" else "postamplifier")


def _threshold_mv(corner: str) -> float:
    part = Ssi34p570(corner=corner, differentiator=_THRESHOLD)

    def reads(vpp: float) -> bool:
        wave = lab.square(250e3, vpp, edge_ns=200)
        return len(lab.capture(part, wave, 200 * US, at="postamplifier").pulses_ns) == 100

    return 1e3 * lab.least(reads, 1e-5, 0.1)


def _pulse_timing_ns(corner: str, **components: Any) -> tuple[float, float]:
    """The delay from an edge of the input to its pulse, and the width of the pulse."""
    part = Ssi34p570(corner=corner, differentiator=_THRESHOLD, **components)
    seen = lab.capture(part, lab.square(250e3, 50e-3, 20), 40 * US, step_ns=4, at="postamplifier")
    edges_ns = 2000 * np.arange(seen.times_ns[0] // 2000 + 1, seen.times_ns[-1] // 2000)
    return lab.delay_ns(edges_ns, seen.pulses_ns), lab.pulse_width_ns(seen)


def _erase_times_us(corner: str, **components: Any) -> tuple[float, float]:
    current = lab.write_burst(Ssi34p570(corner=corner, **components), gate_ns=50 * MS)
    delay_ns, hold_ns = np.subtract(current.erase_spans_ns[0], current.write_spans_ns[0])
    return delay_ns / US, hold_ns / US


def row_values(corner: str, seed: int) -> RowValues:
    for stage, vpp in _INPUTS_VPP.items():
        probe = _probe(stage, corner, seed)
        yield f"{stage}_gain", probe.gain(250e3, vpp)
        yield f"{stage}_bandwidth", probe.bandwidth_hz(vpp) / 1e6
        yield f"{stage}_swing", probe.swing_vpp(250e3, 5)
        response_db = probe.sweep_db(np.geomspace(1e3, 1.5e6, 12), vpp) - probe.gain_db(250e3, vpp)
        yield f"{stage}_flatness", response_db[np.abs(response_db).argmax()]
    preamplifier = _probe("preamp", corner, seed)
    yield "cmrr", preamplifier.rejection_db("common_mode", 500e3, 0.3)
    yield "psrr", preamplifier.rejection_db("supply", 500e3, 0.3)
    yield "isolation", preamplifier.rejection_db("other_head", 500e3, 0.1)
    yield "noise", preamplifier.input_noise_uv(10e3, 1e6)
    full, reduced = (_probe("postamp", corner, rg_ohm=r).gain(250e3, 0.2) for r in (None, 2e3))
    yield "gain_control", 100 * (reduced / (full * 2e3 / (8e3 + 2e3)) - 1)
    yield "postamp_input", _probe("postamp", corner, rg_ohm=1500).largest_input_vpp(250e3, 5)
    yield "threshold", _threshold_mv(corner)
    yield from zip(("tdf_delay", "pulse_width"), _pulse_timing_ns(corner), strict=True)
    yield from zip(("erase_delay", "erase_hold"), _erase_times_us(corner), strict=True)

    part = Ssi34p570(corner=corner)
    for row, pin in (("vcc_off", "vcc_v"), ("vdd_off", "vdd_v")):
        for good in (lambda: lab.drives_head(part), lambda: part.outputs["vct_v"] > 1):
            yield row, lab.thresholds_v(part, pin, good)[0]
    plain_ma = lab.write_current_ma(part)
    yield "write_current", plain_ma
    part.set_pins(part.now_ns, cb=1)
    yield "boost", lab.write_current_ma(part) / plain_ma
    for rw_ohm in (760, 430, 230):
        yield "unbalance", abs(lab.unbalance_percent(Ssi34p570(corner=corner, rw_ohm=rw_ohm)))
    part = Ssi34p570(corner=corner)
    yield "tap_read", part.outputs["vct_v"]
    part.set_pins(part.now_ns, rw=0)
    yield "tap_write", 12 - part.outputs["vct_v"]
    part.set_pins(part.now_ns, vdd_v=9.5)
    yield "tap_off", part.outputs["vct_v"]


def _check_peak_shift(run: Run, corner: str) -> None:
    last_percent = np.inf
    for vpp in (0.02, 0.05, 0.2, 0.5):
        percent = lab.peak_shift_percent(Ssi34p570(corner=corner), 250e3, vpp, at="postamplifier")
        holds = percent < min(last_percent, 100 * 3.7e-3 / (np.pi * vpp))
        run.check("ssi34p570.peak_shift", holds, f"{percent:.3g} % at {vpp} Vpp")
        last_percent = percent


def _check_formulas(run: Run, corner: str) -> None:
    def check(what: str, value: float, formula: float, share: float) -> None:
        share = 0.01 if corner == "typical" else share
        lab.check_near(run, "ssi34p570.formulas", what, value, formula, share)

    for ohm, (ctd, cpw) in itertools.product((5e3, 10e3), ((56e-12, 200e-12), (240e-12, 36e-12))):
        delay_ns, width_ns = _pulse_timing_ns(
            corner, rtd_ohm=ohm, ctd_farad=ctd, rpw_ohm=15e3 - ohm, cpw_farad=cpw
        )
        check(f"the delay at {ohm}, {ctd}", delay_ns, 0.58e9 * ohm * (ctd + 10e-12) + 50, 0.15)
        check(f"the width at {cpw}", width_ns, 0.58e9 * (15e3 - ohm) * (cpw + 8e-12) + 20, 0.2)
    for (red, reh), farad in itertools.product(((39e3, 39e3), (82e3, 50e3)), (1.5e-9, 43e-9)):
        delay_us, hold_us = _erase_times_us(corner, red_ohm=red, reh_ohm=reh, ce_farad=farad)
        check(f"the erase delay at {red}, {farad}", delay_us, 0.69e6 * red * farad, 0.15)
        check(f"the erase hold at {reh}, {farad}", hold_us, 0.69e6 * (red + reh) * farad, 0.15)
    for ohm in (180, 430, 820):
        write_ma = lab.write_current_ma(Ssi34p570(corner=corner, rw_ohm=ohm))
        check(f"the current at {ohm} ohm", write_ma, 2300 / ohm, 0.05)


def _panel(stage: str, low: float, high: float) -> Panel:
    low_db, high_db = lab.decibels(low), lab.decibels(high)
    boxes = [(244, 256, low_db, high_db), (20, 1500, low_db - 1, high_db + 1)]
    boxes.append((2950, 3050, low_db - 3, high_db))
    curves = {f"{stage}lifier": partial(_probe, stage)}
    return Panel(f"{stage}lifier", curves, _INPUTS_VPP[stage], (20, 8000), boxes)


@case(cost_s=3, waves=stage_waves("ssi34p570", _STAGES))
def analog(run: Run) -> None:
    lab.record(run, "ssi34p570", row_values)
    for corner in CORNERS:
        _check_peak_shift(run, corner)
        _check_formulas(run, corner)
    caption = "Red marks the gain at 250 kHz, 1 dB round it to 1.5 MHz, and 3 dB down at 3 MHz."
    panels = [_panel("preamp", 85, 115), _panel("postamp", 8.5, 11.5)]
    plot_responses(run, "ssi34p570", panels, caption)
    show_stages(run, "ssi34p570")
