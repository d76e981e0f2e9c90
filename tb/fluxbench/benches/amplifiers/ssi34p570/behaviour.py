"""The rows from the datasheet's functional description."""

import math

from fluxbench.benches.amplifiers import read_checks
from fluxbench.benches.amplifiers.corner_run import CornerRun, corner_runs
from fluxbench.benches.amplifiers.ssi34p570.analog import erase_times_us
from fluxbench.benches.amplifiers.write_checks import (
    check_head_select,
    check_modes,
    check_write_data,
)
from fluxbench.components.simtime import US
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers.ssi34p570 import PARAMETERS, Ssi34p570


def _modes(at: CornerRun, external_erase: bool) -> None:
    def expected(rw: int, rece: int, vcc_v: float, vdd_v: float) -> dict[str, object]:
        on = vcc_v >= 4.75 and vdd_v >= 11.4
        erase = rece if external_erase else not rw
        return {"write": on and not rw, "erase": on and erase, "read": on and rw}

    levels = {"rw": (0, 1), "rece": (0, 1), "vcc_v": (3.9, 4.75), "vdd_v": (9.5, 11.4)}
    check_modes(at, "modes", at.build(external_erase=external_erase), levels, expected)


def _erase_capacitor(at: CornerRun) -> None:
    """A write that comes early, or ends early, finds CE part of the way."""
    part = at.build(reh_ohm=90e3)
    delay_us, hold_us = erase_times_us(part)
    # The erase has just ended, with CE at half. One more hold time leaves a quarter.
    part.take_current(part.now_ns + hold_us * US)
    seen_us = erase_times_us(part)[0]
    at.near("erase_capacitor", "an early write's delay", seen_us, delay_us * math.log2(1.5), 0.01)
    # Two delay times charge it to three quarters.
    seen_us = erase_times_us(at.build(reh_ohm=90e3), 2 * delay_us * US)[1]
    at.near("erase_capacitor", "a short write's hold", seen_us, hold_us * math.log2(1.5), 0.01)
    # Other pins leave the capacitor alone.
    part = at.build(reh_ohm=90e3, rw=0)
    part.set_pins(100 * US, cb=1)
    ((on_ns, _),) = part.take_current(2000 * US).erase_spans_ns
    at.near("erase_capacitor", "the delay across a change of CB", on_ns / US, delay_us, 0.01)
    # A write during the hold keeps the erase on.
    part = at.build()
    for time_us, rw in ((0, 0), (5000, 1), (5200, 0), (9000, 1)):
        part.set_pins(time_us * US, rw=rw)
    spans_ns = part.take_current(20_000 * US).erase_spans_ns
    at.check("erase_capacitor", len(spans_ns) == 1, f"two close writes erased during {spans_ns} ns")


@case(cost_s=0.5)
def behaviour(run: Run) -> None:
    for at in corner_runs(run, Ssi34p570, PARAMETERS):
        for external_erase in (False, True):
            _modes(at, external_erase)
        check_write_data(at, "write_mode", "wdi")
        read_checks.check_first_peak(at, at.build())
        check_head_select(at, external_erase=True)
        _erase_capacitor(at)
        for ctd_farad in (170e-12, 240e-12):
            part = at.build(rtd_ohm=10e3, ctd_farad=ctd_farad)
            filter_ns = 0.58e9 * 10e3 * (ctd_farad + 10e-12) + 50
            read_checks.check_peaks(at, part, filter_ns)
            read_checks.check_shoulders(at, part, filter_ns)
        read_checks.check_one_shot(at, at.build(rpw_ohm=10e3, cpw_farad=200e-12), 900)
        read_checks.check_differentiation(at, at.build(), 20e3)
        read_checks.check_series_network(at, "postamplifier")
