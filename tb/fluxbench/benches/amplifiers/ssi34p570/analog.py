"""The rows of the datasheet's tables that are measured on waveforms and currents."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers.corner_run import CornerRun, corner_runs
from fluxbench.benches.amplifiers.instruments import SineProbe
from fluxbench.components.simtime import MS, US
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Amplifier, LowPass, SeriesNetwork
from fluxmodels.amplifiers.ssi34p570 import PARAMETERS, Ssi34p570

# With these the differentiator passes a square wave as it is.
_FLAT = SeriesNetwork(c_farad=0.1e-6, r_ohm=2500)
_THRESHOLD = SeriesNetwork(c_farad=0.1e-6, r_ohm=500)
INPUTS_VPP = {"preamp": 10e-3, "postamp": 0.2}


def resistor(ohm: float) -> LowPass:
    """A plain load in the place of the filter."""
    return LowPass(l_henry=1e-9, c_farad=1e-15, r_ohm=ohm)


def stage_probe(build: Callable[..., Amplifier], stage: str, **settings: Any) -> SineProbe:
    """The datasheet's test circuit for one stage, which loads the preamplifier with 2 kohm."""
    part = build(low_pass=resistor(2000), differentiator=_FLAT, **settings)
    if stage == "preamp":
        return SineProbe(part, "filter")
    return SineProbe(part, "postamplifier", "postamplifier")


def erase_times_us(part: Amplifier, gate_ns: float = 50 * MS) -> tuple[float, float]:
    current = lab.write_burst(part, gate_ns)
    delay_ns, hold_ns = np.subtract(current.erase_spans_ns[0], current.write_spans_ns[0])
    return delay_ns / US, hold_ns / US


def _pulse_timing_ns(at: CornerRun, **components: Any) -> tuple[float, float]:
    """The delay from an edge of the input to its pulse, and the width of the pulse."""
    part = at.build(differentiator=_THRESHOLD, **components)
    seen = lab.capture(part, lab.square(250e3, 50e-3, 20), 40 * US, step_ns=4, at="postamplifier")
    edges_ns = 2000 * np.arange(seen.times_ns[0] // 2000 + 1, seen.times_ns[-1] // 2000)
    return lab.delay_ns(edges_ns, seen.pulses_ns), lab.pulse_width_ns(seen)


def _amplifiers(at: CornerRun) -> None:
    for stage, vpp in INPUTS_VPP.items():
        probe = stage_probe(at.build, stage)
        at.measure(f"{stage}_gain", probe.gain(250e3, vpp))
        bandwidth_mhz = probe.bandwidth_hz(vpp) / 1e6
        at.measure(f"{stage}_bandwidth", bandwidth_mhz, given=f"{stage}_bandwidth_mhz", within=0.05)
        at.measure(f"{stage}_swing", probe.swing_vpp(250e3, 5))
        at.reaches(f"{stage}_swing", f"{stage}_limit_v", probe.limit_v(100 * vpp), 0.05)
        response_db = probe.sweep_db(np.geomspace(1e3, 1.5e6, 12), vpp) - probe.gain_db(250e3, vpp)
        at.measure(f"{stage}_flatness", response_db[np.abs(response_db).argmax()])
    probe = stage_probe(at.build, "preamp")
    at.measure("cmrr", probe.rejection_db("common_mode", 500e3, 0.3), given="common_mode_db")
    at.measure("psrr", probe.rejection_db("supply", 500e3, 0.3), given="supply_db")
    at.measure("isolation", probe.rejection_db("other_head", 500e3, 0.1), given="crosstalk_db")
    at.measure("noise", probe.input_noise_uv(10e3, 1e6), given="noise_nv_per_root_hz", within=0.06)
    full = stage_probe(at.build, "postamp").gain(250e3, 0.2)
    for rg_ohm in (500, 2e3, 20e3):
        share = stage_probe(at.build, "postamp", rg_ohm=rg_ohm).gain(250e3, 0.2) / full
        at.measure("gain_control", 100 * (share / (rg_ohm / (8e3 + rg_ohm)) - 1))
        at.reaches("gain_control", "rg_source_ohm", rg_ohm * (1 / share - 1), 0.04)
    reduced = stage_probe(at.build, "postamp", rg_ohm=1500)
    at.measure("postamp_input", reduced.largest_input_vpp(250e3, 5))


def _detector(at: CornerRun) -> None:
    part = at.build(differentiator=_THRESHOLD)

    def reads(vpp: float) -> bool:
        wave = lab.square(250e3, vpp, edge_ns=200)
        return len(lab.capture(part, wave, 200 * US, at="postamplifier").pulses_ns) == 100

    at.measure("threshold", 1e3 * lab.least(reads, 1e-5, 0.1))
    at.reaches("threshold", "offset_ua", 1e6 * lab.comparator_offset(at.build()))
    delay_ns, width_ns = _pulse_timing_ns(at)
    at.measure("tdf_delay", delay_ns)
    at.reaches("tdf_delay", "tdf_scale", (delay_ns - 50) / (0.58 * 7.5 * 110), 0.03)
    at.measure("pulse_width", width_ns)
    at.reaches("pulse_width", "pulse_scale", width_ns / (0.58 * 7.5 * 55 + 20))
    last_percent = np.inf
    for vpp in (0.02, 0.05, 0.2, 0.4):
        percent = lab.peak_shift_percent(at.build(), 250e3, vpp, at="postamplifier")
        holds = percent < min(last_percent, 100 * 3.7e-3 / (np.pi * vpp))
        at.check("peak_shift", holds, f"{percent:.3g} % at {vpp} Vpp")
        if at.typical and vpp == 0.2:
            at.near("peak_shift", "the typical peak shift", percent, 0.3, 0.1)
        last_percent = percent


def _write(at: CornerRun) -> None:
    """The limits hold over the whole range of supply and temperature."""
    for vcc_v, vdd_v, temperature_c in ((4.75, 11.4, 70), (5.25, 12.6, 0)):
        part = at.build(vcc_v=vcc_v, vdd_v=vdd_v, temperature_c=temperature_c)
        at.measure("tap_read", part.outputs["vct_v"], typical=1.5)
        delay_us, hold_us = erase_times_us(part)
        at.measure("erase_delay", delay_us)
        at.reaches("erase_delay", "erase_scale", delay_us / (0.69 * 62 * 12))
        at.measure("erase_hold", hold_us)
        plain_ma = lab.write_current_ma(part)
        at.measure("write_current", plain_ma)
        part.set_pins(part.now_ns, cb=1)
        at.measure("boost", lab.write_current_ma(part) / plain_ma)
        part.set_pins(part.now_ns, rw=0)
        at.measure("tap_write", vdd_v - part.outputs["vct_v"], given="tap_write_drop_v")
        part.set_pins(part.now_ns, vdd_v=9.5)
        at.measure("tap_off", part.outputs["vct_v"])
    part = at.build()
    for row, pin in (("vcc_off", "vcc_v"), ("vdd_off", "vdd_v")):
        for good in (lambda: lab.drives_head(part), lambda: part.outputs["vct_v"] > 1):
            at.measure(row, lab.thresholds_v(part, pin, good)[0])
    for rw_ohm in (760, 430, 230):
        percent = lab.unbalance_percent(at.build(rw_ohm=rw_ohm))
        at.measure("unbalance", abs(percent))
        at.reaches("unbalance", "unbalance_percent", percent)


def _formulas(at: CornerRun) -> None:
    def check(what: str, value: float, formula: float, within: float) -> None:
        at.near("formulas", what, value, formula, 0.01 if at.typical else within)

    for ohm, (ctd, cpw) in itertools.product((5e3, 10e3), ((56e-12, 200e-12), (240e-12, 36e-12))):
        delay_ns, width_ns = _pulse_timing_ns(
            at, rtd_ohm=ohm, ctd_farad=ctd, rpw_ohm=15e3 - ohm, cpw_farad=cpw
        )
        check(f"the delay at {ohm}, {ctd}", delay_ns, 0.58e9 * ohm * (ctd + 10e-12) + 50, 0.15)
        check(f"the width at {cpw}", width_ns, 0.58e9 * (15e3 - ohm) * (cpw + 8e-12) + 20, 0.2)
    for (red, reh), farad in itertools.product(((39e3, 39e3), (82e3, 50e3)), (1.5e-9, 43e-9)):
        delay_us, hold_us = erase_times_us(at.build(red_ohm=red, reh_ohm=reh, ce_farad=farad))
        check(f"the erase delay at {red}, {farad}", delay_us, 0.69e6 * red * farad, 0.15)
        check(f"the erase hold at {reh}, {farad}", hold_us, 0.69e6 * (red + reh) * farad, 0.15)
    for ohm in (180, 430, 820):
        write_ma = lab.write_current_ma(at.build(rw_ohm=ohm))
        check(f"the current at {ohm} ohm", write_ma, 2300 / ohm, 0.05)


@case(cost_s=1.2)
def analog(run: Run) -> None:
    for at in corner_runs(run, Ssi34p570, PARAMETERS):
        _write(at)
        _formulas(at)
        _detector(at)
        _amplifiers(at)
