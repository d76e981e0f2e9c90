"""The head's circuit acts on what is recorded and on what is read."""

import math
from dataclasses import replace

import numpy as np
import pytest

from fluxmodels.amplifiers import HeadCircuit, amplifier_for, write_track
from fluxmodels.flux import Flux
from fluxmodels.medium import PRESETS, Disk

QUIET = replace(PRESETS["5.25-dd"], noise=0)


def recorded(l_henry, interval_ns, supply_v=5.0):
    """How late the reversals lie, and the peak volts that an ideal head reads from them."""
    head = HeadCircuit(l_henry=l_henry) if l_henry else None
    part = amplifier_for("bh6626fs", code="mfm", rate_kbps=250, head=head)
    part.control(0, supply_5v=supply_v)
    disk, written_ns = Disk(QUIET), np.arange(1, 41.0) * interval_ns
    write_track(part, disk, 0, 0, Flux(written_ns))
    lying_ns = disk.flux(0, 0).times_ns
    late_ns = lying_ns[np.searchsorted(lying_ns, written_ns[20] - 1)] - written_ns[20]
    return late_ns, disk.head(0, 0)(np.arange(written_ns[15], written_ns[25], 20)).max()


def test_short_of_headroom_the_rise_is_inductance_times_current_over_voltage():
    head = HeadCircuit(l_henry=2e-3, r_ohm=0.1, c_farad=1e-12, damping_ohm=20e3)
    assert head.reversal(10, 8).rise_ns == pytest.approx(0.8 * 2e-3 * 10e-3 / 8 * 1e9, rel=0.01)


def test_with_headroom_to_spare_the_damping_resistor_sets_the_rise():
    head = HeadCircuit(l_henry=1e-3, r_ohm=0.1, c_farad=1e-12, damping_ohm=2000)
    assert head.reversal(5, math.inf).rise_ns == pytest.approx(math.log(9) * 500, rel=0.01)


def test_a_slow_rise_records_late_and_wide():
    ideal_ns, ideal_v = recorded(None, 20e3)
    late_ns, volts = recorded(3e-3, 20e3)
    assert ideal_ns == pytest.approx(0, abs=1)
    # The current falls from 10 mA to 0 with about 9 V across the winding.
    assert late_ns == pytest.approx(3e-3 * 5e-3 / 9.2 * 1e9, rel=0.05)
    assert 0.8 < volts / ideal_v < 0.95
    assert recorded(3e-3, 20e3, supply_v=4.5)[0] > 1.08 * late_ns


def test_a_current_that_never_reaches_saturation_records_weakly():
    assert recorded(14e-3, 4000)[1] < 0.6 * recorded(None, 4000)[1]


@pytest.mark.parametrize("name", ["bh6626fs", "ha16642", "ssi34p570"])
def test_the_winding_delays_the_read_signal_by_its_time_constant(name):
    def pulse_ns(head):
        chain = amplifier_for(name, code="mfm", rate_kbps=250, head=head).read_chain()
        pulses_ns = chain.read(lambda ns: 1e-3 * np.sin(2 * np.pi * ns / 16e3), 1e6)
        return np.mean(pulses_ns[-100:] % 8000)

    head = HeadCircuit(l_henry=50e-6, r_ohm=1, damping_ohm=200)
    assert pulse_ns(head) - pulse_ns(None) == pytest.approx(50e-6 / 200 * 1e9, rel=0.07)
