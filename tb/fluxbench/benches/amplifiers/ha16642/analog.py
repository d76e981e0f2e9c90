"""The rows of the datasheet's tables that are measured on waveforms and currents."""

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers.corner_run import CornerRun, corner_runs
from fluxbench.components.simtime import US
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers.ha16642 import PARAMETERS, Ha16642

FIVE_MV_RMS_VPP = 5e-3 * 8**0.5


def _read(at: CornerRun) -> None:
    part = at.build()
    probe = lab.SineProbe(part, "preamplifier")
    at.measure("AVD", probe.gain(250e3, FIVE_MV_RMS_VPP), typical=200, within=0.02)
    at.reaches("AVD", "bandwidth_mhz", probe.pole_hz(10e-3) / 1e6, 0.05)
    at.measure("THD", probe.distortion_percent(1e3, 10e-3))
    at.reaches("THD", "limit_v", probe.limit_v(1))
    for vpp in (0.5e-3, 2e-3, 10e-3):
        percent = lab.peak_shift_percent(part, 250e3, vpp)
        at.measure("PS", percent)
        at.check("PS", percent < 1 or not at.typical, f"{percent:.2f} % at {vpp} Vpp")
    at.reaches("PS", "offset_ua", 1e6 * lab.comparator_offset(part))
    at.reaches("PS", "noise_nv_per_root_hz", probe.input_noise_uv(500, 1e6), 0.06)
    for port in ("other_head", "common_mode", "supply"):
        at.reaches("PS", "rejection_db", probe.rejection_db(port, 250e3, 0.1))
    delay_ns = lab.filter_delay_ns(lab.capture(part, lab.sine(125e3, 5e-3), 80 * US))
    at.near("t1", "the delay with an MM1 of 1300 ns", delay_ns, 1300, 0.01)


def _write(at: CornerRun) -> None:
    for low_ma, difference_ma in ((1, 2), (5, 5)):
        for its, set_ma in ((1, low_ma), (0, low_ma + difference_ma)):
            part = at.build(low_ma=low_ma, difference_ma=difference_ma, its=its)
            share = lab.write_current_ma(part) / set_ma
            at.measure("ACIW", 100 * (share - 1))
            at.reaches("ACIW", "current_scale", share, 0.001)
    part = at.build()
    at.measure("dIWT", lab.unbalance_percent(part), given="unbalance_percent")
    slope = lab.supply_slope_percent(part, "vcc2_v", 10.8, 13.2)
    at.measure("PSIW", slope, given="current_percent_per_v")
    cold, room, hot = (lab.write_current_ma(at.build(temperature_c=c)) for c in (0, 25, 70))
    at.measure("TCIW", 100 * (hot - cold) / room / 70, given="current_percent_per_c")
    for row, pin, typical_v in (("VMON1", "vgg_v", 3.9), ("VMON2", "vcc2_v", 9)):
        for good in (lambda: lab.drives_head(part), lambda: not part.outputs["psm"]):
            for volts in lab.thresholds_v(part, pin, good):
                at.measure(row, volts, typical=typical_v)


@case(cost_s=0.5)
def analog(run: Run) -> None:
    for at in corner_runs(run, Ha16642, PARAMETERS):
        _write(at)
        _read(at)
