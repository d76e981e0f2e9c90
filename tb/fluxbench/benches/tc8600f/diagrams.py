"""The timing diagrams of the report and the manual."""

from fluxbench.runner.diagrams import Diagram

STEP = Diagram(
    name="tc8600f_step",
    title="TC8600F: stepping inward from track 0",
    caption="The trailing edge of each STEP pulse moves the stepper's phases on. TRACK0 falls with "
    "the first, although the sensor clears only once the head has moved.",
    labels={
        "dir_n": "-DIR",
        "step_n": "-STEP",
        "phase1": "PHASE1",
        "phase2": "PHASE2",
        "tzsns_n": "-TZSNS",
        "track0": "TRACK0",
    },
    trigger=("step_n", "1"),
    window_us=(-2000, 16_000),
)
ERASE = Diagram(
    name="tc8600f_erase",
    title="TC8600F: the erase gate around a write",
    caption="WRITE follows the write gate at once. ERASE starts and ends later, because the erase "
    "gap lies behind the read/write gap.",
    labels={"ds_n": "-DS", "wgate_n": "-WGATE", "write": "WRITE", "erase": "ERASE"},
    trigger=("wgate_n", "0"),
    window_us=(-300, 2900),
    rows=("tc8600f.*erase*", "tc8600f.write*"),
)
