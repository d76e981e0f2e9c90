"""The datasheet's mode table."""

from typing import Any, NamedTuple

from fluxbench.benches.amplifiers.corner_run import CornerRun
from fluxbench.benches.amplifiers.instruments import SineProbe
from fluxmodels.amplifiers import Amplifier


class ModeColumn(NamedTuple):
    """`f0_constant` is the a of f0 = a / (RRCC + 0.09), in kHz and kohm."""

    pins: dict[str, int]
    gain_db: float
    f0_constant: float
    shape: str
    write_ratio: float


MODES = {
    "1mb_outer": ModeColumn({"xhd": 1, "fc": 0, "xgr": 1, "xtr": 0}, 49, 412, "A", 1),
    "1mb_inner": ModeColumn({"xhd": 1, "fc": 0, "xgr": 1, "xtr": 1}, 52, 439, "A", 0.733),
    "2mb_outer": ModeColumn({"xhd": 0, "fc": 0, "xgr": 0, "xtr": 0}, 49, 790, "A", 0.433),
    "2mb_inner": ModeColumn({"xhd": 0, "fc": 0, "xgr": 1, "xtr": 1}, 52, 867, "B", 0.318),
    "opt1_outer": ModeColumn({"xhd": 1, "fc": 0, "xgr": 0, "xtr": 0}, 46, 732, "C", 1),
    "opt1_inner": ModeColumn({"xhd": 1, "fc": 0, "xgr": 0, "xtr": 1}, 49, 836, "A", 0.733),
    "opt2_outer": ModeColumn({"xhd": 0, "fc": 1, "xgr": 1, "xtr": 0}, 46, 732, "C", 0.733),
    "opt2_inner": ModeColumn({"xhd": 1, "fc": 1, "xgr": 0, "xtr": 1}, 49, 732, "C", 0.733),
}
# The row and the typical value of the total gain, in the modes that have one.
TOTAL_GAINS = {
    "2mb_outer": ("GVDD1", 45),
    "2mb_inner": ("GVDD2", 48),
    "opt2_outer": ("GVDD3", 44.5),
}


def filter_ns(mode: str, kohm: float = 2) -> float:
    """The time of the time-domain filter."""
    return 939 * kohm + 667 if mode.startswith("1mb") else 403 * kohm + 474


def in_mode(at: CornerRun, mode: str, **settings: Any) -> Amplifier:
    return at.build(**(MODES[mode].pins | settings))


def monitor(at: CornerRun, mode: str, *, wcc: int, **settings: Any) -> SineProbe:
    """MONI shows the preamplifier, or with WCC low the whole response."""
    return SineProbe(in_mode(at, mode, wcc=wcc, **settings), "moni")
