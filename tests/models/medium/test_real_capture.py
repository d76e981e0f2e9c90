"""The 5.25 inch double-density preset against tracks of a real disk that it was not set from."""

from dataclasses import replace

import numpy as np

from ci.compare_medium import SET_FROM, compare, peak_errors
from fluxmodels.medium import PRESETS

CYLINDERS = (0, 13, 26, 39)


def test_interval_peaks_have_the_real_positions_and_widths(captures):
    assert not set(CYLINDERS) & set(SET_FROM)
    errors_ns, ratios = peak_errors(compare(captures, CYLINDERS))
    assert (np.abs(errors_ns.mean(axis=0)) < [10, 15, 30]).all()
    assert (np.abs(ratios.mean(axis=0) - 1) < 0.1).all()
    # One track strays further, because the real bias has a pattern of its own over the surface.
    # The 8 us peak of one track may hold only a few hundred intervals, all from one sector.
    assert np.abs(errors_ns[:, :2]).max() < 50
    assert np.abs(ratios[:, :2] - 1).max() < 0.36


def test_without_the_asymmetry_the_peaks_are_far_too_narrow(captures):
    _, ratios = peak_errors(compare(captures, [0], replace(PRESETS["5.25-dd"], asymmetry=0)))
    assert ratios.max() < 0.64
