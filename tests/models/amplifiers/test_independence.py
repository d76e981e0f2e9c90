"""Results depend neither on the sample rate nor on where a signal is cut."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fluxmodels.amplifiers import AMPLIFIERS, amplifier_for
from fluxmodels.amplifiers.shaping import OneShot, TimeDomainFilter
from fluxmodels.medium import Disk, Spindle
from support.analog import MIXED, recording

STOP_NS = 5e6


def head(cylinder):
    disk = Disk("3.5-hd")
    disk.load(cylinder, 0, recording((MIXED * 80)[:12_500], 500))
    return disk.head(cylinder, 0, Spindle(300, wobble=0.01, wobble_hz=500))


def chain(name, **keywords):
    return amplifier_for(name, code="mfm", rate_kbps=500).read_chain(**keywords)


@pytest.mark.parametrize("cylinder", [0, 79])
@pytest.mark.parametrize("name", AMPLIFIERS)
def test_halving_the_step_moves_no_pulse(name, cylinder):
    def clean(step_ns):
        # The amplifier's own noise is drawn anew at each step, so average it away.
        runs = [
            amplifier_for(name, code="mfm", rate_kbps=500, seed=seed)
            .read_chain(step_ns=step_ns)
            .read(source, 1e6)[5:300]
            for seed in range(16)
        ]
        return np.mean(runs, axis=0), np.std(runs, axis=0).mean()

    source = head(cylinder)
    (coarse_ns, coarse_jitter_ns), (fine_ns, fine_jitter_ns) = clean(100), clean(50)
    assert np.abs(coarse_ns - fine_ns).max() < 12
    assert np.std(coarse_ns - fine_ns) < 3
    assert coarse_jitter_ns == pytest.approx(fine_jitter_ns, rel=0.1)


@pytest.mark.parametrize("name", AMPLIFIERS)
def test_cutting_into_blocks_changes_nothing(name):
    whole = chain(name).probe(head(0), STOP_NS)
    cuts_ns = np.random.default_rng(1).uniform(0, STOP_NS, 200)
    cuts_ns = np.unique(np.r_[cuts_ns, 1e6 + 100 * np.arange(60), STOP_NS] // 100 * 100)
    cut, source = chain(name), head(0)
    blocks = [cut.probe(source, stop_ns) for stop_ns in cuts_ns]
    assert len(whole.pulses_ns) > 1500
    pulses_ns = np.concatenate([block.pulses_ns for block in blocks])
    np.testing.assert_allclose(pulses_ns, whole.pulses_ns, rtol=0, atol=0.01)
    for stage, samples in whole.analog.items():
        joined = np.concatenate([block.analog[stage] for block in blocks])
        np.testing.assert_allclose(joined, samples, rtol=0, atol=1e-5 * samples.max())
    np.testing.assert_allclose(chain(name).read(head(0), STOP_NS), pulses_ns, rtol=0, atol=0.01)


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.integers(1, 12), max_size=40), st.sets(st.integers(0, 300), max_size=12))
def test_the_shaping_stages_match_a_tick_by_tick_circuit(gaps, cuts):
    crossings = np.cumsum(gaps, dtype=float)
    expected, level, flip_flop, due = [], 0, 0, None
    for tick in range(500):
        if tick == due and level != flip_flop:
            flip_flop = level
            if not expected or tick - expected[-1] > 9:
                expected.append(tick)
        if tick in crossings:
            level, due = 1 - level, tick + 4

    time_domain_filter, one_shot, pulses, last = TimeDomainFilter(4), OneShot(9), [], -1
    for cut in [*sorted(cuts), 500]:
        block = crossings[(crossings > last) & (crossings <= cut)]
        pulses += list(one_shot(time_domain_filter(block, cut))[0])
        last = cut
    assert pulses == expected
