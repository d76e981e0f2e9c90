"""The 5.25 inch double-density preset against the real disk that it was set from."""

import numpy as np

from ci.compare_medium import compare, peaks_ns


def test_interval_peaks_lie_where_a_real_drive_has_them(captures):
    seen = compare(captures)
    real = np.array([peaks_ns(track.real_ns) for track in seen])
    model = np.array([peaks_ns(track.model_ns) for track in seen])
    position_errors_ns = np.abs(model - real)[..., 0]
    assert position_errors_ns[:, :2].max() < 30
    # The rare 8 us peak is known less well: the real disk's two outer tracks disagree on it.
    assert position_errors_ns[:, 2].max() < abs(real[0, 2, 0] - real[1, 2, 0])
    width_ratios = (model / real)[..., 1]
    assert 0.5 < width_ratios.min() < width_ratios.max() < 1.3
