"""The 5.25 inch double-density preset against the real disk that it was set from."""

import numpy as np

from ci.compare_medium import compare, peaks_ns


def test_interval_peaks_lie_where_a_real_drive_has_them(captures):
    seen = compare(captures)
    real = np.array([peaks_ns(track.real_ns) for track in seen])
    model = np.array([peaks_ns(track.model_ns) for track in seen])
    position_errors_ns = (model - real)[..., 0]
    assert np.sqrt(np.mean(position_errors_ns**2)) < 30
    assert np.abs(position_errors_ns).max() < 70
    width_ratios = (model / real)[..., 1]
    assert 0.5 < width_ratios.min() < width_ratios.max() < 1.3
