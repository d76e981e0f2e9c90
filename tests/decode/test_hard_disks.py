"""The hard-disk layouts as other boards might write them: any gaps, size, check and rate."""

from dataclasses import replace

import numpy as np
import pytest

from fluxbench.decode import decode_flux
from fluxmodels.codes import Code
from fluxmodels.tracks import LAYOUTS, Gaps, SectorSpec, build_track, cells_to_flux

HARD_DISKS = [
    layout for layout in LAYOUTS.values() if layout.a1_count == 1 or layout.code is Code.RLL
]
LONG_MARKS = ("adaptec-rll", "adaptec-4070", "omti-rll", "seagate-rll")
CASES = [(layout, check) for layout in HARD_DISKS for check in layout.data_checks]


@pytest.mark.parametrize(
    ("layout", "check"), CASES, ids=[f"{layout.name}-{check.width}" for layout, check in CASES]
)
def test_layout_is_found_and_read(layout, check):
    for seed in range(10):
        print("seed", seed)
        rng = np.random.default_rng(seed)
        gap1, gap2, gap3 = rng.integers(60, size=3).tolist()
        sync = (5 if layout.name in LONG_MARKS else 3) + 2 * seed
        gaps = Gaps(fill=layout.gaps.fill, sync=sync, gap1=gap1, gap2=gap2, gap3=gap3)
        c, h, size = int(rng.integers(1024)), int(rng.integers(16)), rng.choice(layout.sizes[:4])
        c, h = (0, 0) if layout.name == "adaptec-4070" else (c, h)
        sectors = [SectorSpec(c, h, r, rng.bytes(size) if r else bytes(size)) for r in range(4)]
        bit_rate = rng.uniform(1.25e6, 5e6) * (1.5 if layout.code is Code.RLL else 1)
        window_ns = 0.5e9 / bit_rate
        flux = cells_to_flux(
            build_track(replace(layout, data_checks=(check,)), sectors, gaps=gaps).cells,
            bit_rate,
            code=layout.code,
            jitter_ns=0.05 * window_ns,
            peak_shift_ns=rng.uniform(-0.15, 0.2) * window_ns,
            seed=rng,
        )
        track = decode_flux(flux)
        assert track.layout == layout.name
        assert track.rate_kbps == pytest.approx(bit_rate / 1000, rel=0.01)
        read = [SectorSpec(s.c, s.h, s.r, s.data) for s in track.sectors if s.status == "good"]
        assert read == sectors
