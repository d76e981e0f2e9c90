"""The rows of the datasheet's tables that are measured on waveforms and currents."""

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers.bh6626fs.modes import (
    MODES,
    TOTAL_GAINS,
    filter_ns,
    in_mode,
    monitor,
)
from fluxbench.benches.amplifiers.corner_run import CornerRun, corner_runs
from fluxbench.components.simtime import US
from fluxbench.runner.case import case
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import Amplifier
from fluxmodels.amplifiers.bh6626fs import PARAMETERS, Bh6626fs

_DISTORTION_ROWS = {46.0: ("VIN1", 5e-3), 49: ("VIN2", 3.5e-3), 52: ("VIN3", 2e-3)}


def _filter_delay_ns(part: Amplifier, hz: float) -> float:
    return lab.filter_delay_ns(lab.capture(part, lab.sine(hz, 2e-3), 160 * US, step_ns=50))


def _read_mode(at: CornerRun, mode: str) -> None:
    part, column = in_mode(at, mode), MODES[mode]
    preamplifier, total = (monitor(at, mode, wcc=wcc) for wcc in (1, 0))
    gain_db = preamplifier.gain_db(125e3, 1.5e-3 if column.gain_db == 52 else 2.5e-3)
    at.measure(f"{mode}.gain", gain_db, typical=column.gain_db)
    f0_khz = total.peak_hz(4e-3) / 1e3
    at.measure(f"{mode}.f0", f0_khz)
    at.reaches(f"{mode}.f0", "f0_scale", f0_khz / (column.f0_constant / 2.09))
    if mode in TOTAL_GAINS:
        row, typical_db = TOTAL_GAINS[mode]
        at.measure(row, total.gain_db(250e3, 2.5e-3), typical=typical_db, within=0.003)
    row, vpp = _DISTORTION_ROWS[column.gain_db]
    at.measure(row, preamplifier.distortion_percent(125e3, vpp))
    row = "TDF1" if mode.startswith("1mb") else "TDF2"
    for hz in (62.5e3, 125e3):
        delay_ns = _filter_delay_ns(part, hz)
        at.measure(row, delay_ns)
        at.reaches(row, "tdf_scale", delay_ns / filter_ns(mode))
    if not mode.startswith("1mb"):
        at.measure("PS", lab.peak_shift_percent(part, 250e3, 1e-3))


def _preamplifier(at: CornerRun) -> None:
    probe = monitor(at, "2mb_inner", wcc=1)
    at.measure("GCTLK", probe.rejection_db("other_head", 125e3, 0.1), given="crosstalk_db")
    at.measure("CMRR", probe.rejection_db("common_mode", 125e3, 0.1), given="common_mode_db")
    at.measure("PSRR", probe.rejection_db("supply", 250e3, 0.1), given="supply_db")
    noise_uv = probe.input_noise_uv(500, 1e6)
    at.measure("VN", noise_uv, typical=2.5, within=0.06)
    at.reaches("VN", "noise_nv_per_root_hz", noise_uv, 0.06)
    at.reaches("2mb_inner.gain", "bandwidth_mhz", probe.pole_hz(5e-3) / 1e6, 0.05)
    if not at.typical:
        error_db = probe.averaged.gain_db(125e3, 0.5e-3) - 52
        at.reaches("2mb_inner.gain", "gain_error_db", error_db, 0.05)
    at.reaches("VIN3", "limit_v", probe.limit_v(0.1))
    at.reaches("PS", "offset_mv", 1e3 * lab.comparator_offset(probe.part))
    width_ns = lab.pulse_width_ns(lab.capture(probe.part, lab.sine(125e3, 2e-3), 40 * US))
    at.measure("TRD", width_ns, typical=400)


def _write(at: CornerRun) -> None:
    """One part goes through every mode, and comes back last to the mode of the reference."""
    part = in_mode(at, "1mb_outer")
    reference_ma = lab.write_current_ma(part)
    for mode, column in reversed(MODES.items()):
        part.set_pins(part.now_ns, **column.pins)
        at.measure(f"{mode}.write_ratio", lab.write_current_ma(part) / reference_ma)
    current = lab.write_burst(part)
    for row, gate, spans_ns in (
        ("TR4", "write", current.write_spans_ns),
        ("TR3", "erase", current.erase_spans_ns),
    ):
        at.measure(row, (spans_ns[0][0] - current.edges_ns[0]) / US, given=f"{gate}_delay_us")
    at.measure("ACIW", reference_ma, typical=10, within=0.001)
    at.reaches("ACIW", "current_scale", reference_ma / 10)
    at.measure("dIWR", lab.unbalance_percent(part), given="unbalance_percent")
    slope = lab.supply_slope_percent(part, "vcc_v", 4.5, 5.5)
    at.measure("PSIW", slope, typical=-0.8, given="current_percent_per_v")
    for row, good, typical_v in (
        ("VTH1", lambda: lab.drives_head(part), 3.85),
        ("VTH2", lambda: part.outputs["xlvs"], 3.72),
    ):
        falling_v, rising_v = lab.thresholds_v(part, "vcc_v", good)
        at.measure(f"{row}_fall", falling_v, typical=typical_v)
        at.measure(f"{row}_rise", rising_v, typical=typical_v + 0.2)
        at.measure("VH", 1e3 * (rising_v - falling_v))


def _formulas(at: CornerRun) -> None:
    within = 0.01 if at.typical else 0.1
    for kohm in (1.65, 4.0):
        for mode, column in MODES.items():
            total = monitor(at, mode, wcc=0, rrcc_ohm=1e3 * kohm)
            f0_khz, expected_khz = total.peak_hz(4e-3) / 1e3, column.f0_constant / (kohm + 0.09)
            at.near("formulas", f"f0 of {mode} at {kohm} k", f0_khz, expected_khz, within)
            delay_ns, expected_ns = _filter_delay_ns(total.part, 62.5e3), filter_ns(mode, kohm)
            at.near("formulas", f"the TDF of {mode} at {kohm} k", delay_ns, expected_ns, within)
    for kohm in (1.2, 2.4, 5.1, 12):
        write_ma = lab.write_current_ma(at.build(rwcc_ohm=1e3 * kohm))
        at.near("formulas", f"the current at {kohm} k", write_ma, 24 / kohm, min(within, 0.07))


@case(cost_s=2.5)
def analog(run: Run) -> None:
    for at in corner_runs(run, Bh6626fs, PARAMETERS):
        _write(at)
        _preamplifier(at)
        for mode in MODES:
            _read_mode(at, mode)
        _formulas(at)
