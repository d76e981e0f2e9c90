"""Every sector is read in each situation, over many draws of code, rate, data and fault."""

import numpy as np
import pytest

from decode.judging import assert_holds, decoded
from decode.situations import SITUATIONS

DRAWS = {"scp_of_60_revolutions": 2, "no_index": 25, "stray_pulses": 50, "false_marks_in_gaps": 25}


@pytest.mark.parametrize("name", SITUATIONS)
def test_every_sector_is_read(name, tmp_path):
    for seed in range(DRAWS.get(name, 12)):
        print("seed", seed)
        content, held = SITUATIONS[name](np.random.default_rng(seed))
        assert_holds(decoded(tmp_path, content), held)
