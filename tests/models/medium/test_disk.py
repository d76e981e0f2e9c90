"""Loading, saving, writing and erasing."""

import math
from dataclasses import replace

import numpy as np
import pytest

from fluxmodels.amplifiers import amplifier_for, read_track, write_track
from fluxmodels.errors import InputError
from fluxmodels.flux import Flux
from fluxmodels.medium import PRESETS, Disk, Dropout, HeadCurrent, Spindle, medium_for
from support.analog import MIXED, recording, worst_error_ns

REVOLUTION = recording((MIXED * 40)[:6250])
FIELD = recording(b"\x55" * 100)


def part():
    return amplifier_for("ha16642", code="mfm", rate_kbps=250, head=None)


def formatted(cylinder=0, medium="5.25-dd"):
    disk = Disk(medium)
    disk.load(cylinder, 0, REVOLUTION)
    return disk


def between(times_ns, start_ns, stop_ns):
    return times_ns[(times_ns > start_ns) & (times_ns < stop_ns)]


@pytest.mark.parametrize("count", [0, 2, 101, 1000])
def test_flux_comes_back_as_it_was_loaded_and_stretches_with_speed(count):
    disk = Disk("5.25-dd")
    times_ns = REVOLUTION.times_ns[:count]
    disk.load(3, 1, Flux(np.r_[5, 1e3 + times_ns, 250e6], index_ns=[1e3, 1e3 + 200e6]))
    np.testing.assert_allclose(disk.flux(3, 1).times_ns, times_ns)
    np.testing.assert_allclose(disk.flux(3, 1, rpm=360).times_ns, times_ns / 1.2)
    assert list(disk.flux(3, 1).index_ns) == [0, 200e6]
    assert disk.tracks == [(3, 1)]
    disk.discard(3, 1)
    assert (disk.tracks, len(disk.flux(3, 1))) == ([], 0)


@pytest.mark.parametrize("start_ns", [50e6, 199e6])
def test_a_write_at_another_speed_replaces_its_arc_and_leaves_splices(start_ns):
    disk = formatted()
    write_track(part(), disk, 0, 0, FIELD, spindle=Spindle(309), start_turns=start_ns / 200e6)
    after_ns = np.sort((disk.flux(0, 0).times_ns - start_ns) % 200e6)
    before_ns = np.sort((REVOLUTION.times_ns - start_ns) % 200e6)
    end_ns = 1.03 * FIELD.duration_ns
    np.testing.assert_allclose(between(after_ns, 1, end_ns - 1), 1.03 * FIELD.times_ns, atol=0.01)
    rest = (end_ns + 1, 200e6 - 1)
    np.testing.assert_allclose(between(after_ns, *rest), between(before_ns, *rest), atol=0.01)
    across_ns = np.diff(between(after_ns, end_ns - 20e3, end_ns + 20e3))
    assert np.abs(across_ns % 2000 - 1000).min() < 800
    assert disk.tracks == [(0, 0)]


def test_a_write_longer_than_a_revolution_covers_its_own_start():
    disk = Disk("5.25-dd")
    write_track(part(), disk, 0, 0, Flux(np.r_[10e6, 30e6, 100e6, 205e6], duration_ns=220e6))
    assert between(disk.flux(0, 0).times_ns, 1e6, 200e6 - 1) == pytest.approx(
        [5e6, 20e6, 30e6, 100e6]
    )


@pytest.mark.parametrize(
    ("delays_us", "harmed"),
    [((600, 900), []), ((0, 900), ["before"]), ((600, 1500), ["after"])],
)
def test_erase_that_is_early_or_late_harms_the_neighbouring_field(delays_us, harmed):
    disk = formatted(39)
    delays_ns = tuple(1e3 * delay for delay in delays_us)
    write_track(part(), disk, 39, 0, FIELD, start_turns=0.01, erase_delays_ns=delays_ns)
    pulses_ns = read_track(part(), disk, 39, 0, turns=0.04).times_ns
    end_ns = 2e6 + FIELD.duration_ns
    fields = {
        "before": between(REVOLUTION.times_ns, 1e6, 1.7e6),
        "own": 2e6 + FIELD.times_ns,
        "after": between(REVOLUTION.times_ns, end_ns + 0.3e6, end_ns + 1e6),
    }
    assert [name for name, ns in fields.items() if worst_error_ns(ns, pulses_ns) > 1000] == harmed


@pytest.mark.parametrize(
    ("name", "gap_um"),
    {
        "8-dd": 900,
        "5.25-dd": 850,
        "5.25-qd": 850,
        "5.25-hd": 585,
        "3.5-dd": 350,
        "3.5-hd": 300,
    }.items(),
)
def test_the_erase_gap_trails_by_a_distance(name, gap_um):
    disk = Disk(replace(PRESETS[name], noise=0))
    disk.load(0, 0, Flux(np.arange(0, 200e6, 2000), duration_ns=200e6))
    times_ns = np.arange(49.9e6, 50e6, 50)
    before_v = disk.head(0, 0, Spindle(300))(times_ns)
    erase = HeadCurrent(np.array([50e6, 60e6]), np.zeros(1), np.ones(1, bool), np.zeros(1, int))
    disk.write(0, erase, Spindle(300))
    wiped_from_ns = between(disk.flux(0, 0, rpm=300).times_ns, 0, 55e6)[-1]
    gap_ns = 200e6 * gap_um / disk.medium.circumference_um(0, 0)
    assert 50e6 - wiped_from_ns == pytest.approx(gap_ns, abs=2000)
    left = np.ptp(disk.head(0, 0, Spindle(300))(times_ns)) / np.ptp(before_v)
    assert left == pytest.approx(0.02, rel=0.03)


def test_without_erase_the_old_recording_shows_through():
    def old_share(erase_delays_ns):
        disk = formatted(medium=replace(PRESETS["5.25-dd"], noise=0))
        times_ns = np.arange(3e6, 4e6, 100)
        old_v = disk.head(0, 0)(times_ns)
        steady = Flux(np.empty(0), duration_ns=3e6)
        write_track(part(), disk, 0, 0, steady, start_turns=0.01, erase_delays_ns=erase_delays_ns)
        return disk.head(0, 0)(times_ns).std() / old_v.std()

    assert old_share((3e6, 0)) == pytest.approx(0.05, rel=0.02)
    assert old_share(None) < 0.002


def test_a_format_finds_its_preset():
    formats = [(8, 77, 250), (8, 77, 500), (5.25, 40, 250), (5.25, 40, 300), (5.25, 80, 250)]
    formats += [(5.25, 80, 500), (3.5, 80, 250), (3.5, 80, 500)]
    names = [medium_for(inches=i, cylinders=c, rate_kbps=r).name for i, c, r in formats]
    assert names == ["8-dd", "8-dd", "5.25-dd", *list(PRESETS)[1:]]


@pytest.mark.parametrize(
    ("mistake", "named"),
    [
        (lambda: Disk("3-inch"), "5.25-dd"),
        (lambda: Disk("5.25-dd").head(44, 0), "cylinder is 44"),
        (lambda: Disk("5.25-dd").flux(0, 2), "side is 2"),
        (lambda: Disk("5.25-dd").flux(0, 0, rpm=0), "rpm"),
        (lambda: Disk("5.25-dd").load(0, 0, Flux([1], [5, 5])), "no length"),
        (lambda: Disk("5.25-dd").head(0, 0, off_track_um=math.nan), "off_track_um"),
        (lambda: replace(PRESETS["8-dd"], pw50_um=0), "pw50_um"),
        (lambda: replace(PRESETS["8-dd"], pitch_mm=2), "radius_mm"),
        (lambda: Spindle(math.nan), "rpm"),
        (lambda: Dropout(cylinder=0, side=0, start_turns=0, length_um=-1), "length_um"),
    ],
)
def test_a_mistake_is_named(mistake, named):
    with pytest.raises(InputError, match=named):
        mistake()
