"""The effects that these circuits exist for."""

from dataclasses import replace

import numpy as np
import pytest

from fluxmodels.amplifiers import AMPLIFIERS, Bh6626fs, RangeWarning, amplifier_for, write_track
from fluxmodels.medium import PRESETS, Disk, Spindle
from support.analog import recording, round_trip, timing_errors_ns, worst_error_ns


def part(name, rate_kbps=250, **settings):
    return amplifier_for(name, code="mfm", rate_kbps=rate_kbps, **settings)


@pytest.mark.parametrize("name", AMPLIFIERS)
def test_shoulders_give_false_pulses_only_without_the_time_domain_filter(name):
    # A sharper head than the preset's, as on a disk that is good for more than this rate.
    disk = Disk(replace(PRESETS["5.25-dd"], pw50_um=2.6, noise=0.04))
    flux = recording(b"\xaa" * 6250)

    def extra_pulses(cylinder, time_domain_filter):
        disk.load(cylinder, 0, flux)
        chain = part(name).read_chain(time_domain_filter=time_domain_filter)
        head = disk.head(cylinder, 0)
        chain.read(head, 1e6)
        # False pulses come in pairs. A lone one is a true pulse at an end of the window.
        return (len(chain.read(head, 9e6)) - 1000) // 2 * 2

    assert extra_pulses(0, False) > 40
    assert extra_pulses(0, True) == 0
    assert extra_pulses(39, False) < extra_pulses(0, False) / 4


@pytest.mark.parametrize("name", AMPLIFIERS)
def test_inner_tracks_have_peak_shift_and_precompensation_lowers_it(name):
    data = b"\xdb\x6d\xb6" * 40

    def shift_ns(cylinder, precomp_ns):
        amplifier = part(name, 500, inner=cylinder > 0)
        flux = recording(data, 500, precomp_ns=precomp_ns)
        quiet = replace(PRESETS["3.5-hd"], noise=0)
        pulses_ns = round_trip(amplifier, amplifier, quiet, cylinder, flux, side=1)
        errors_ns = timing_errors_ns(recording(data, 500).times_ns, pulses_ns)
        return abs(errors_ns[0::2].mean() - errors_ns[1::2].mean()) / 2

    assert shift_ns(79, 0) > max(70, 2 * shift_ns(0, 0))
    assert shift_ns(79, 125) < shift_ns(79, 0) / 2


@pytest.mark.parametrize(
    ("cylinder", "wrong_pins"), [(0, {"xhd": 0, "xtr": 1}), (79, {"xhd": 1, "xgr": 0, "xtr": 0})]
)
def test_the_wrong_filter_mode_costs_margin(cylinder, wrong_pins):
    flux, inner = recording(rate_kbps=500), cylinder > 0

    def worst_ns(**pins):
        writer, reader = part("bh6626fs", 500, inner=inner), Bh6626fs()
        reader.set_pins(0, **pins)
        pulses_ns = round_trip(writer, reader, "3.5-hd", cylinder, flux, side=1)
        return worst_error_ns(flux.times_ns, pulses_ns)

    right_ns = worst_ns(xhd=0, xtr=inner)
    assert right_ns < 200
    assert right_ns * 1.15 < worst_ns(**wrong_pins) < 500
    # The time-domain filter of the 1 MB modes swallows the shortest intervals.
    assert worst_ns(xhd=1, xtr=inner) > 500


@pytest.mark.parametrize("name", AMPLIFIERS)
def test_a_brown_out_stops_the_current_and_spares_the_rest_of_the_track(name):
    disk = Disk("5.25-dd")
    write_track(part(name), disk, 0, 0, recording(bytes(200)))
    before_ns = disk.flux(0, 0).times_ns
    amplifier = part(name)
    amplifier.control(0, write=1, erase=1)
    amplifier.write_pulses(np.arange(6e3, 1e6, 6e3))
    with pytest.warns(RangeWarning, match="_range"):
        amplifier.control(1e6, supply_5v=3.3)
    amplifier.write_pulses(np.arange(1.002e6, 3e6, 6e3))
    amplifier.control(3e6, write=0, erase=0)
    current = amplifier.take_current(4e6)
    assert [stop for _, stop in current.write_spans_ns + current.erase_spans_ns] == [1e6, 1e6]

    disk.write(0, current, Spindle(300))
    after_ns = disk.flux(0, 0).times_ns
    assert np.allclose(np.diff(after_ns[(after_ns > 1e4) & (after_ns < 0.99e6)]), 6e3)
    assert np.array_equal(after_ns[after_ns > 1.001e6], before_ns[before_ns > 1.001e6])


def test_a_gate_that_closes_within_its_delay_leaves_no_current_for_later():
    amplifier = Bh6626fs()
    for time_ns, erase in ((0, 1), (500, 0), (1000, 1), (1500, 0), (10_000, 1), (20_000, 0)):
        amplifier.control(time_ns, erase=erase)
    assert amplifier.take_current(30_000).erase_spans_ns == [(12_000, 20_000)]
