"""The head's voltage against closed forms for Lorentzian pulses."""

from dataclasses import replace

import numpy as np
import pytest

from fluxmodels.flux import Flux
from fluxmodels.medium import PRESETS, Disk, Dropout, HeadCurrent, Spindle

QUIET = replace(PRESETS["5.25-dd"], noise=0)


def lone_pulse(disk, cylinder=0, side=0, rpm=None, **head):
    """Height in mV and half-height width in ns of the pulse at a quarter of a revolution."""
    spindle = Spindle(rpm or disk.medium.rpm)
    if (cylinder, side) not in disk.tracks:
        disk.load(cylinder, side, Flux([1, 3], duration_ns=4))
    times_ns = spindle.turn_ns / 4 + np.arange(-10e3, 10e3, 2)
    volts = disk.head(cylinder, side, spindle, **head)(times_ns)
    return 1e3 * volts.max(), 2 * np.count_nonzero(volts > volts.max() / 2)


def test_the_voltage_is_a_sum_of_lorentzians_through_the_index():
    reversals_ns = np.cumsum(np.random.default_rng(1).choice([4e3, 6e3, 8e3], 33_400))
    reversals_ns = reversals_ns[reversals_ns < 200e6]
    reversals_ns = reversals_ns[: len(reversals_ns) // 2 * 2]
    disk = Disk(QUIET)
    disk.load(0, 0, Flux(reversals_ns, duration_ns=200e6))
    times_ns = np.arange(-2e6, 2e6, 777.7)
    half_width_ns = 0.5 * 3.9 / (2 * np.pi * 57.15e3 / 200e6)
    near_ns = np.r_[reversals_ns[-600:] - 200e6, reversals_ns[:600]]
    pulses = 1 / (1 + ((times_ns[:, None] - near_ns) / half_width_ns) ** 2)
    expected_v = 2.5e-3 * pulses @ (-1.0) ** np.arange(1200)
    np.testing.assert_allclose(disk.head(0, 0)(times_ns), expected_v, rtol=0, atol=0.01 * 2.5e-3)


@pytest.mark.parametrize("cylinder", [0, 39])
def test_resolution_follows_the_secant_law(cylinder):
    def amplitude(interval_ns):
        disk = Disk(QUIET)
        disk.load(cylinder, 0, Flux(np.arange(0, 200e6, interval_ns), duration_ns=200e6))
        return disk.head(cylinder, 0)(np.arange(1e6, 1.1e6, 20)).max()

    _, pw50_ns = lone_pulse(Disk(QUIET), cylinder)
    expected = 1 / np.cosh(np.pi * pw50_ns / (4 * 4000))
    assert amplitude(4000) / amplitude(8000) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("name", "rpm", "last", "outer_mm", "inner_mm", "pw50_um", "peak_mv", "width_um"),
    [
        ("8-dd", 360, 76, 91.754, 49.42, 4.0, 3.0, 300),
        ("5.25-dd", 300, 39, 57.15, 34.40, 3.9, 2.5, 300),
        ("5.25-qd", 300, 79, 57.15, 34.13, 4.2, 2.0, 155),
        ("5.25-hd", 360, 79, 57.15, 34.13, 2.6, 2.0, 155),
        ("3.5-dd", 300, 79, 39.5, 23.19, 2.9, 2.0, 115),
        ("3.5-hd", 300, 79, 39.5, 23.19, 1.5, 2.0, 115),
    ],
)
def test_pulses_follow_radius_and_speed(
    name, rpm, last, outer_mm, inner_mm, pw50_um, peak_mv, width_um
):
    disk = Disk(replace(PRESETS[name], noise=0))
    assert (disk.medium.cylinders, disk.medium.rpm) == (last + 1, rpm)
    outer_ns = pw50_um / (2e3 * np.pi * outer_mm * rpm / 60e9)

    def scaled(speed, overlap=1):
        return pytest.approx((peak_mv * speed * overlap, outer_ns / speed), rel=0.012)

    assert lone_pulse(disk) == scaled(1)
    assert lone_pulse(disk, last, 1) == scaled(inner_mm / outer_mm)
    assert lone_pulse(disk, rpm=1.2 * rpm) == scaled(1.2)
    assert lone_pulse(disk, off_track_um=-0.75 * width_um) == scaled(1, 0.25)


@pytest.mark.parametrize("name", PRESETS)
def test_too_little_current_records_weakly_and_too_much_broadens(name):
    medium = replace(PRESETS[name], noise=0)
    saturation_ma = 2.5 if name.endswith("hd") else 3

    def written_with(write_ma):
        disk = Disk(medium)
        edges_ns = np.array([0.2, 0.25, 0.3]) * Spindle(medium.rpm).turn_ns
        levels = np.array([-write_ma, write_ma])
        disk.write(0, HeadCurrent(edges_ns, levels, np.zeros(2, bool), np.zeros(2, int)))
        return np.divide(lone_pulse(disk), lone_pulse(Disk(medium)))

    assert written_with(saturation_ma) == pytest.approx((0.95, 1), rel=0.005)
    assert written_with(saturation_ma / 2) == pytest.approx((0.95 / 4, 1), rel=0.005)
    assert written_with(saturation_ma * 11) == pytest.approx((0.95 / 1.3, 1.3), rel=0.01)


def test_the_noise_of_the_coating_repeats_each_revolution_and_differs_between_tracks():
    times_ns = np.arange(0, 20e6, 500)
    head = Disk("5.25-dd").head(0, 0)
    noise_v = head(times_ns)
    assert noise_v.std() == pytest.approx(0.012 * 2.5e-3, rel=0.04)
    np.testing.assert_allclose(head(times_ns + 200e6), noise_v, rtol=0, atol=0.02 * noise_v.std())
    for other in (Disk("5.25-dd").head(0, 1), Disk("5.25-dd", seed=1).head(0, 0)):
        assert abs(np.corrcoef(noise_v, other(times_ns))[0, 1]) < 0.1


@pytest.mark.parametrize(
    ("side", "start_turns", "height_mv"), [(0, 0.2499, 0.5), (1, 0.2499, 2.5), (0, 0.2496, 2.5)]
)
def test_a_dropout_weakens_only_its_own_stretch(side, start_turns, height_mv):
    disk = Disk(QUIET)
    flaw = Dropout(cylinder=0, side=side, start_turns=start_turns, length_um=100, depth=0.8)
    disk.dropouts.append(flaw)
    assert lone_pulse(disk)[0] == pytest.approx(height_mv, rel=0.01)


def test_wobble_moves_a_pulse_and_a_stopped_disk_gives_nothing():
    disk, spindle = Disk(QUIET), Spindle(300, wobble=0.01, wobble_hz=5)
    disk.load(0, 0, Flux([1, 3], duration_ns=4))
    times_ns = np.arange(49e6, 51e6, 50)
    peak_ns = times_ns[disk.head(0, 0, spindle)(times_ns).argmax()]
    assert peak_ns == pytest.approx(50e6 - 0.01 / (2 * np.pi * 5e-9), abs=200)
    assert peak_ns == pytest.approx(spindle.times_at(np.array([0.25]))[0], abs=100)
    assert not disk.head(0, 0, lambda times: np.full_like(times, 0.25))(times_ns).any()


@pytest.mark.parametrize(("revolutions", "bias"), [(0.0, 1), (0.05, 0), (0.1, -1)])
def test_the_bias_moves_the_two_polarities_apart(revolutions, bias):
    disk = Disk(replace(PRESETS["5.25-dd"], noise=1e-9, asymmetry=0.2))
    disk.load(0, 0, Flux(np.arange(0, 200e6, 20e3), duration_ns=200e6))
    near_ns = np.arange(-2e3, 2e3, 5)
    head = disk.head(0, 0)
    late_ns = [
        near_ns[np.abs(head(revolutions * 200e6 + written_ns + near_ns)).argmax()]
        for written_ns in (0, 20e3)
    ]
    shift_ns = bias * 0.2 * 3.9 / (2 * np.pi * 57.15e3 / 200e6)
    # A peak is found only to the nearest point of the head's grid.
    assert late_ns == pytest.approx([shift_ns, -shift_ns], abs=60)
