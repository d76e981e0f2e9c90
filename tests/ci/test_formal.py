"""`make formal` notices wrong logic, and an empty proof. Each proof also has its `broken` task."""

import shutil

import pytest

from ci.formal import proofs_in, run_task
from ci.steps import StepError

pytestmark = pytest.mark.skipif(
    not shutil.which("z3"), reason="z3 is not on the PATH; `make formal` installs it"
)

FAULTS = {
    "am9582.clock_switch": ("am9582_clock_switch.v", "negedge ref_clk", "posedge ref_clk"),
    "dpll.bounds": ("dpll_filter.v", "proposed && in_bounds", "proposed"),
    # A filter that only samples, so that a train of spikes can pass for a write.
    "tc8600f.erase": ("tc8600f_spike_filter.v", "rising or posedge agrees", "rising"),
    "tc8600f.position": ("tc8600f_position.v", "track >= LAST_TRACK", "track > LAST_TRACK"),
}


@pytest.mark.parametrize("proof", FAULTS)
def test_proof_is_lost(broken_copy, proof):
    copy = broken_copy(*FAULTS[proof])
    with pytest.raises(StepError, match=r"^(FAIL|UNKNOWN), not PASS"):
        run_task(proofs_in(copy / "rtl")[proof], "prove")


def test_covers_show_a_proof_that_holds_for_want_of_any_write(broken_copy):
    copy = broken_copy("tc8600f_gates.v", "assign write = ", "assign write = 1'b0 && ")
    with pytest.raises(StepError, match=r"^FAIL, not PASS"):
        run_task(proofs_in(copy / "rtl")["tc8600f.pins"], "cover")
