"""The rows about finding peaks, which every amplifier has."""

import copy
import math

import numpy as np

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers.corner_run import CornerRun
from fluxbench.benches.amplifiers.instruments import SineProbe
from fluxbench.components.simtime import MS
from fluxmodels.amplifiers import Amplifier, HeadCircuit, LowPass, SeriesNetwork, Source
from fluxmodels.flux import Times

_SIGNAL_VPP = 3e-3
# Long after a part has recovered from the setting of its pins.
_START_NS = 2 * MS
_NETWORK_HZ = (60e3, 400e3, 900e3)


def _pulses_ns(part: Amplifier, source: Source, span_ns: float, *, filtered: bool = True) -> Times:
    chain = part.read_chain(_START_NS - span_ns / 4, time_domain_filter=filtered)
    chain.read(source, _START_NS)
    return chain.read(source, _START_NS + span_ns)


def check_any_moment(at: CornerRun, row: str, part: Amplifier) -> None:
    """A simulation stops the part at any moment, and that must move no pulse of a rough signal."""
    waves = [lab.sine(hz, _SIGNAL_VPP) for hz in at.run.rng.uniform(60e3, 500e3, 4)]

    def rough(times_ns: Times) -> Times:
        return np.sum([wave(times_ns) for wave in waves], axis=0)

    whole, cut = (copy.deepcopy(part).read_chain(_START_NS) for _ in range(2))
    stops_ns = _START_NS + 100 * np.cumsum(at.run.rng.integers(1, 6, 250))
    pulses_ns = np.concatenate([cut.read(rough, stop_ns) for stop_ns in stops_ns])
    expected_ns = whole.read(rough, stops_ns[-1])
    same = len(pulses_ns) == len(expected_ns) > 0 and np.allclose(pulses_ns, expected_ns, 0, 0.1)
    at.check(row, same, "reading in short pieces gives other pulses")


def check_first_peak(at: CornerRun, part: Amplifier) -> None:
    """With no noise, a rise, a fall and a rest give a pulse as the rise starts, and as it ends."""

    def bump(times_ns: Times) -> Times:
        return np.interp(times_ns - _START_NS, [10e3, 20e3, 40e3], [0, 0.5, 0])

    seen = part.read_chain(_START_NS).probe(bump, _START_NS + 35e3, at="differentiator")
    pulses_us = (seen.pulses_ns - _START_NS) / 1e3
    holds = len(pulses_us) == 2 and np.allclose(pulses_us, [12.5, 22.5], 0, 2.5)
    at.check("peaks", holds, f"a rise from 10 to 20 us gave pulses at {pulses_us} us")


def check_peaks(at: CornerRun, part: Amplifier, filter_ns: float) -> None:
    """The peaks are unevenly spaced, so pulses at the zero crossings would not match them."""
    shortest_ns = 3 * filter_ns
    gaps_ns = shortest_ns * at.run.rng.permutation([1, 1.5, 2] * 8)
    peaks_ns = _START_NS + np.cumsum(np.append(shortest_ns, gaps_ns))

    def wave(times_ns: Times) -> Times:
        half_cycles = np.interp(times_ns, peaks_ns, np.arange(len(peaks_ns)))
        return _SIGNAL_VPP / 2 * np.cos(np.pi * half_cycles)

    # The wave is flat before its first peak and after its last, where noise may give pulses.
    pulses_ns = _pulses_ns(part, wave, peaks_ns[-1] - _START_NS)
    pulses_ns, peaks_ns = pulses_ns[pulses_ns > peaks_ns[1]], peaks_ns[1:-1]
    counted = len(pulses_ns) == len(peaks_ns)
    at.check("peaks", counted, f"{len(peaks_ns)} peaks gave {len(pulses_ns)} pulses")
    if counted:
        lags_ns = pulses_ns - peaks_ns
        steady = np.ptp(lags_ns) < shortest_ns / 4 and 0.85 * filter_ns < lags_ns.min()
        at.check("peaks", steady, f"pulses lag by {lags_ns.min():.0f} to {lags_ns.max():.0f} ns")


def check_shoulders(at: CornerRun, part: Amplifier, filter_ns: float) -> None:
    """A third harmonic makes the slope reverse briefly, half way between each two peaks."""
    cycles, hz = 8, 1e9 / (10 * filter_ns)

    def shouldered(times_ns: Times) -> Times:
        return lab.sine(hz, _SIGNAL_VPP)(times_ns) - lab.sine(3 * hz, 0.45 * _SIGNAL_VPP)(times_ns)

    for filtered, each_cycle in ((False, 6), (True, 2)):
        count = len(_pulses_ns(part, shouldered, cycles * 1e9 / hz, filtered=filtered))
        holds = abs(count - each_cycle * cycles) <= 1
        state = "with" if filtered else "without"
        at.check("shoulders", holds, f"{2 * cycles} peaks gave {count} pulses {state} the filter")
    for share, expected in ((0.75, 0), (1.2, 16)):
        half_cycle_ns = share * filter_ns
        wave = lab.sine(0.5e9 / half_cycle_ns, _SIGNAL_VPP)
        count = len(_pulses_ns(part, wave, 16 * half_cycle_ns))
        holds = abs(count - expected) <= expected / 16
        at.check("shoulders", holds, f"16 peaks {half_cycle_ns:.0f} ns apart gave {count} pulses")


def check_one_shot(at: CornerRun, part: Amplifier, half_cycle_ns: float) -> None:
    """The part's pulse outlasts a half cycle, so every second peak comes during a pulse."""
    wave = lab.sine(0.5e9 / half_cycle_ns, _SIGNAL_VPP)
    gaps_ns = np.diff(_pulses_ns(part, wave, 200 * half_cycle_ns))
    holds = len(gaps_ns) >= 98 and np.allclose(gaps_ns, 2 * half_cycle_ns, 0.05)
    at.check("one_shot", holds, "a peak during a read pulse was not ignored")
    check_any_moment(at, "one_shot", part)


def check_differentiation(at: CornerRun, part: Amplifier, hz: float) -> None:
    """`hz` lies far below the filter's corner."""
    low, high = (lab.transfer(part, "preamplifier", "differentiator", f) for f in (hz, 2 * hz))
    at.near("differentiator", "the gain an octave higher", abs(high / low), 2, 0.03)
    lead = math.degrees(np.angle(low))
    at.check("differentiator", 78 < lead < 91, f"the output leads by {lead:.0f} degrees")


def check_series_network(at: CornerRun, driven_by: str) -> None:
    """The chip's own resistance is taken from the resonance, where L and C cancel."""
    henry, farad, ohm = 470e-6, 330e-12, 1000
    part = at.build(differentiator=SeriesNetwork(c_farad=farad, r_ohm=ohm, l_henry=henry))
    resonance_hz = 1 / (2 * math.pi * math.sqrt(henry * farad))
    loop_ohm = 1 / abs(lab.transfer(part, driven_by, "differentiator", resonance_hz))
    at.reaches("differentiator", "differentiator_ohm", loop_ohm - ohm, 0.05)
    for hz in _NETWORK_HZ:
        s = 2j * math.pi * hz
        siemens = lab.transfer(part, driven_by, "differentiator", hz)
        expected = 1 / (loop_ohm + s * henry + 1 / (s * farad))
        at.near("differentiator", f"the admittance at {hz:g} Hz", siemens, expected, 0.01)


def _divider(
    hz: float, series_ohm: float, henry: float, farad: float, *loads_ohm: float
) -> complex:
    s = 2j * math.pi * hz
    shunt_ohm = 1 / (s * farad + sum(1 / ohm for ohm in loads_ohm))
    return shunt_ohm / (series_ohm + s * henry + shunt_ohm)


def check_low_pass(at: CornerRun, source_ohm: float = 0, load_ohm: float = math.inf) -> None:
    part = at.build(low_pass=LowPass(l_henry=680e-6, c_farad=150e-12, r_ohm=1500))
    for hz in _NETWORK_HZ:
        expected = _divider(hz, source_ohm, 680e-6, 150e-12, 1500, load_ohm)
        gain = lab.transfer(part, "preamplifier", "filter", hz)
        at.near("low_pass", f"the gain at {hz:g} Hz", gain, expected, 0.01)


def check_head_load(at: CornerRun, input_ohm: float = math.inf) -> None:
    head = HeadCircuit(l_henry=1e-3, r_ohm=300, c_farad=60e-12, damping_ohm=5600)
    for hz in _NETWORK_HZ:
        expected = _divider(hz, 300, 1e-3, 60e-12, 5600, input_ohm)
        at.near("head_load", f"the gain at {hz:g} Hz", _head_gain(at, head, hz), expected, 0.01)
    probes = [SineProbe(at.build(head=each), "preamplifier") for each in (HeadCircuit(), None)]
    for port in ("other_head", "common_mode", "supply"):
        fitted_db, direct_db = (probe.rejection_db(port, 125e3, 0.1) for probe in probes)
        at.near("head_load", f"the dB of rejection at {port}", fitted_db, direct_db, 0.02)


def input_ohm(at: CornerRun) -> float:
    """From the share of a generator's voltage that gets past a series resistor."""
    resistor = HeadCircuit(l_henry=1e-9, r_ohm=10e3, c_farad=1e-15, damping_ohm=None)
    share = abs(_head_gain(at, resistor, 250e3))
    return resistor.r_ohm * share / (1 - share)


def _head_gain(at: CornerRun, head: HeadCircuit, hz: float) -> complex:
    loaded, direct = (SineProbe(at.build(head=h), "preamplifier") for h in (head, None))
    # Equal outputs are compressed alike.
    share = abs(loaded.phasor(hz, _SIGNAL_VPP) / direct.phasor(hz, _SIGNAL_VPP))
    return loaded.phasor(hz, _SIGNAL_VPP / share) / direct.phasor(hz, _SIGNAL_VPP)
