import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fluxmodels.codes import Code
from fluxmodels.errors import InputError
from fluxmodels.tracks import cells_to_flux

RATE = 500_000
ZEROS = Code.MFM.encode(bytes(2000))
GAPS_3_2_2_4_3 = np.array([1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 0, 1, 0, 0, 1], np.uint8)


def test_pulses_lie_mid_window_and_the_index_ends_each_turn():
    flux = cells_to_flux(np.array([1, 0, 0, 1], np.uint8), RATE, start_ns=50, turns=2)
    assert flux.times_ns.tolist() == [550, 3550, 4550, 7550]
    assert flux.index_ns.tolist() == [50, 4050, 8050]


@pytest.mark.parametrize(
    ("faults", "moves_ns"),
    [
        ({"peak_shift_ns": 100}, [0, -100, 0, 100, 0, 0]),
        ({"precomp_ns": 125}, [0, 125, 0, -125, 0, 0]),
        ({"peak_shift_ns": 125, "precomp_ns": 125}, [0] * 6),
        ({"peak_shift_ns": 100, "code": Code.RLL}, [0, 100, 0, 0, -100, 0]),
    ],
)
def test_a_pulse_moves_from_its_shortest_gap_toward_the_longer(faults, moves_ns):
    nominal = cells_to_flux(GAPS_3_2_2_4_3, RATE).times_ns
    assert (cells_to_flux(GAPS_3_2_2_4_3, RATE, **faults).times_ns - nominal).tolist() == moves_ns


@settings(derandomize=True, deadline=None, max_examples=25)
@given(speed=st.floats(-10, 10), wobble=st.floats(0, 5), phase=st.floats(0, 6.28))
def test_the_speed_at_each_moment_is_the_error_with_the_wobble_on_top(speed, wobble, phase):
    flux = cells_to_flux(
        ZEROS, RATE, speed_percent=speed, wobble_percent=wobble, wobble_phase_rad=phase
    )
    moments_s = (flux.times_ns[1:] + flux.times_ns[:-1]) / 2e9
    wanted = (1 + speed / 100) * (1 + wobble / 100 * np.sin(2 * np.pi * 500 * moments_s + phase))
    np.testing.assert_allclose(2000 / flux.intervals_ns, wanted, rtol=1e-6)


def test_jitter_has_its_deviation_and_follows_the_seed():
    nominal = cells_to_flux(ZEROS, RATE).times_ns
    first, again, other = (
        cells_to_flux(ZEROS, RATE, jitter_ns=40, seed=seed).times_ns for seed in (1, 1, 2)
    )
    assert np.std(first - nominal) == pytest.approx(40, rel=0.03)
    assert (first == again).all()
    assert (first != other).any()


@pytest.mark.parametrize("fault", ["speed_percent", "wobble_percent", "jitter_ns", "turns"])
def test_impossible_settings_are_named(fault):
    with pytest.raises(InputError, match=fault):
        cells_to_flux(ZEROS, RATE, **{fault: -100})
