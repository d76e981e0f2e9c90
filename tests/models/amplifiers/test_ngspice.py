"""The circuits as they run, at the default step, against ngspice on the netlists they export."""

import math

import numpy as np
import pytest

from fluxmodels.amplifiers import LowPass, SeriesNetwork, spice
from fluxmodels.amplifiers.amplifier import DEFAULT_STEP_NS as STEP_NS
from fluxmodels.amplifiers.head_circuit import HeadCircuit, Reversal
from support.ngspice import simulate, worst_errors

IMPULSE = np.eye(1, 4000)[0]
LOW_PASS = LowPass(l_henry=1e-3, c_farad=100e-12, r_ohm=2200)
NETWORKS = {
    "head": lambda: HeadCircuit().stage(STEP_NS, load_ohm=4000),
    "undamped_head": lambda: HeadCircuit(damping_ohm=None).stage(STEP_NS, load_ohm=25e3),
    "slow_head": lambda: HeadCircuit(l_henry=3e-3, r_ohm=90, c_farad=150e-12).stage(STEP_NS),
    "fast_head": lambda: HeadCircuit(l_henry=30e-6, c_farad=10e-12).stage(STEP_NS, load_ohm=4000),
    "low_pass": lambda: LOW_PASS.stage(STEP_NS),
    "loaded_low_pass": lambda: LOW_PASS.stage(STEP_NS, source_ohm=75, load_ohm=10e3),
    "c": lambda: SeriesNetwork(c_farad=240e-12).stage(50, STEP_NS),
    "rc": lambda: SeriesNetwork(c_farad=1e-9, r_ohm=220).stage(50, STEP_NS),
    "lc": lambda: SeriesNetwork(c_farad=1e-9, l_henry=56e-6).stage(50, STEP_NS),
    "rlc": lambda: SeriesNetwork(c_farad=330e-12, r_ohm=1200, l_henry=180e-6).stage(50, STEP_NS),
}


def errors_of(running, exported, folder):
    analysis = simulate(spice.netlist("test", spice.read_circuit({"dut": exported})), folder)["AC"]
    # In two blocks, so that the state carried between them is judged too.
    output = np.r_[running(IMPULSE[:3]), running(IMPULSE[3:])]
    return worst_errors(output, STEP_NS, analysis, "dut")


@pytest.mark.parametrize("name", NETWORKS)
def test_a_network_agrees_in_gain_and_delay(name, tmp_path):
    network = NETWORKS[name]()
    decibels, ns = errors_of(network, network, tmp_path)
    assert decibels < 0.1 and ns < 2


@pytest.mark.parametrize("forgotten", [{"source_ohm": 0}, {"load_ohm": math.inf}])
def test_a_model_that_forgets_an_impedance_is_caught(forgotten, tmp_path):
    broken = LOW_PASS.stage(STEP_NS, **{"source_ohm": 75, "load_ohm": 10e3} | forgotten)
    decibels, ns = errors_of(broken, NETWORKS["loaded_low_pass"](), tmp_path)
    assert decibels > 0.1 and ns > 2


@pytest.mark.parametrize(
    ("head", "write_ma", "swing_v", "interval_ns"),
    [
        pytest.param(HeadCircuit(), 10, 9.2, 4000, id="short of headroom"),
        pytest.param(HeadCircuit(), 3, 20, 2000, id="never saturated"),
        pytest.param(HeadCircuit(damping_ohm=1000), 6, 20, 4000, id="overdamped"),
        pytest.param(HeadCircuit(damping_ohm=20e3), 6, 14, 8000, id="ringing"),
        pytest.param(HeadCircuit(l_henry=2e-3, r_ohm=200), 8, 9, 4000, id="resistive"),
    ],
)
def test_the_write_current_rises_as_in_the_centre_tapped_circuit(
    head, write_ma, swing_v, interval_ns, tmp_path
):
    circuit = spice.write_circuit(head, write_ma, swing_v, interval_ns)
    waves = simulate(spice.netlist("test", circuit), tmp_path)["Transient"]
    # The netlist's data takes 1 ns to change.
    times_ns = 1e9 * waves["time"] - spice.MEASURED_REVERSAL * interval_ns - 0.5
    judge = Reversal(times_ns, waves["v(field)"], waves["v(pin_b)"] - waves["v(pin_a)"])
    model = head.reversal(write_ma, swing_v, interval_ns)
    for share in (0.1, 0.5, 0.9):
        assert model.time_ns_at(share) == pytest.approx(judge.time_ns_at(share), abs=2)
    assert model.rise_ns == pytest.approx(judge.rise_ns, abs=2)
    assert model.peak_v == pytest.approx(judge.peak_v, rel=0.01)
    judged_ma = np.interp(model.times_ns, times_ns, judge.current_ma)
    assert model.current_ma == pytest.approx(judged_ma, abs=0.01 * write_ma)


def test_a_title_cannot_add_a_line_to_the_netlist():
    assert spice.netlist("a\n.control\nshell b`c`").splitlines()[1:] == [".end"]
