"""The rows that are measured on waveforms and currents, with no simulator."""

from functools import partial
from typing import Any

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers.instruments import RowValues, SineProbe
from fluxbench.benches.amplifiers.plots import Panel, plot_responses, show_stages, stage_waves
from fluxbench.components.simtime import US
from fluxbench.runner.case import case
from fluxbench.runner.datasheet import rows_of
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import CORNERS, Bh6626fs

# The datasheet's own figures: the pins of each mode, and the constant in its formula for f0.
MODES = {
    "1mb_outer": ({"xhd": 1, "fc": 0, "xgr": 1, "xtr": 0}, 412),
    "1mb_inner": ({"xhd": 1, "fc": 0, "xgr": 1, "xtr": 1}, 439),
    "2mb_outer": ({"xhd": 0, "fc": 0, "xgr": 0, "xtr": 0}, 790),
    "2mb_inner": ({"xhd": 0, "fc": 0, "xgr": 1, "xtr": 1}, 867),
    "opt1_outer": ({"xhd": 1, "fc": 0, "xgr": 0, "xtr": 0}, 732),
    "opt1_inner": ({"xhd": 1, "fc": 0, "xgr": 0, "xtr": 1}, 836),
    "opt2_outer": ({"xhd": 0, "fc": 1, "xgr": 1, "xtr": 0}, 732),
    "opt2_inner": ({"xhd": 1, "fc": 1, "xgr": 0, "xtr": 1}, 732),
}
_TOTAL_GAIN_ROWS = {"2mb_outer": "GVDD1", "2mb_inner": "GVDD2", "opt2_outer": "GVDD3"}
_DISTORTION_ROWS = {46: ("VIN1", 5e-3), 49: ("VIN2", 3.5e-3), 52: ("VIN3", 2e-3)}


def in_mode(mode: str, corner: str, seed: int = 0, **components: Any) -> Bh6626fs:
    part = Bh6626fs(corner=corner, seed=seed, **components)
    part.set_pins(0, **MODES[mode][0])
    return part


def _monitor(mode: str, corner: str, *, wcc: int, seed: int = 0, **components: Any) -> SineProbe:
    """MONI shows the preamplifier, or with WCC low the whole response."""
    part = in_mode(mode, corner, seed, **components)
    part.set_pins(0, wcc=wcc)
    return SineProbe(part, "moni")


def _filter_delay_ns(part: Bh6626fs, hz: float) -> float:
    return lab.filter_delay_ns(lab.capture(part, lab.sine(hz, 2e-3), 160 * US, step_ns=50))


def _mode_values(mode: str, corner: str, seed: int) -> RowValues:
    part = in_mode(mode, corner, seed)
    preamplifier, total = (_monitor(mode, corner, wcc=wcc, seed=seed) for wcc in (1, 0))
    rated_db = 46 + 3 * mode.endswith("inner") + 3 * (not mode.startswith("opt"))
    yield f"{mode}.gain", preamplifier.gain_db(125e3, 1.5e-3 if rated_db == 52 else 2.5e-3)
    yield f"{mode}.f0", total.peak_hz(1e-3) / 1e3
    if mode in _TOTAL_GAIN_ROWS:
        yield _TOTAL_GAIN_ROWS[mode], total.gain_db(250e3, 2.5e-3)
    row, vpp = _DISTORTION_ROWS[rated_db]
    yield row, preamplifier.distortion_percent(125e3, vpp)
    for hz in (62.5e3, 125e3):
        yield "TDF1" if mode.startswith("1mb") else "TDF2", _filter_delay_ns(part, hz)
    if not mode.startswith("1mb"):
        yield "PS", lab.peak_shift_percent(part, 250e3, 1e-3)


def _write_ratios(corner: str) -> RowValues:
    """One part goes through every mode, and comes back last to the mode of the reference."""
    part = in_mode("1mb_outer", corner)
    reference_ma = lab.write_current_ma(part)
    for mode, (pins, _) in reversed(MODES.items()):
        part.set_pins(part.now_ns, **pins)
        yield f"{mode}.write_ratio", lab.write_current_ma(part) / reference_ma


def row_values(corner: str, seed: int) -> RowValues:
    for mode in MODES:
        yield from _mode_values(mode, corner, seed)
    yield from _write_ratios(corner)
    preamplifier = _monitor("2mb_inner", corner, wcc=1, seed=seed)
    yield "GCTLK", preamplifier.rejection_db("other_head", 125e3, 0.1)
    yield "CMRR", preamplifier.rejection_db("common_mode", 125e3, 0.1)
    yield "PSRR", preamplifier.rejection_db("supply", 250e3, 0.1)
    yield "VN", preamplifier.input_noise_uv(500, 1e6)

    part = in_mode("1mb_outer", corner, seed)
    yield "TRD", lab.pulse_width_ns(lab.capture(part, lab.sine(125e3, 2e-3), 40 * US))
    yield "ACIW", lab.write_current_ma(part)
    yield "dIWR", lab.unbalance_percent(part)
    yield "PSIW", lab.supply_slope_percent(part, "vcc_v", 4.5, 5.5)
    for row, good in (
        ("VTH1", lambda: lab.drives_head(part)),
        ("VTH2", lambda: part.outputs["xlvs"]),
    ):
        falling_v, rising_v = lab.thresholds_v(part, "vcc_v", good)
        yield f"{row}_fall", falling_v
        yield f"{row}_rise", rising_v
        yield "VH", 1e3 * (rising_v - falling_v)


def _check_formulas(run: Run, corner: str) -> None:
    check = partial(lab.check_near, run, "bh6626fs.formulas")
    tolerance = 0.01 if corner == "typical" else 0.1
    for kohm in (1.65, 2.7, 4.0):
        for mode, (_, constant) in MODES.items():
            total = _monitor(mode, corner, wcc=0, rrcc_ohm=1e3 * kohm)
            f0_khz = total.peak_hz(1e-3) / 1e3
            check(f"f0 of {mode} at {kohm} k", f0_khz, constant / (kohm + 0.09), tolerance)
            formula_ns = 939 * kohm + 667 if mode.startswith("1mb") else 403 * kohm + 474
            delay_ns = _filter_delay_ns(in_mode(mode, corner, rrcc_ohm=1e3 * kohm), 62.5e3)
            check(f"TDF of {mode} at {kohm} k", delay_ns, formula_ns, tolerance)
    for kohm in (1.2, 2.4, 5.1, 12):
        write_ma = lab.write_current_ma(Bh6626fs(rwcc_ohm=1e3 * kohm, corner=corner))
        check(f"the current at {kohm} k", write_ma, 24 / kohm, min(tolerance, 0.07))


def _panel(mode: str) -> Panel:
    def limits(row: str) -> tuple[float, float]:
        found = rows_of(__package__)[f"bh6626fs.{row}"]
        return found.minimum or 0, found.maximum or 0

    boxes = [(123.0, 127.0, *limits(f"{mode}.gain")), (*limits(f"{mode}.f0"), 25.0, 57.0)]
    if mode in _TOTAL_GAIN_ROWS:
        boxes.append((246, 254, *limits(_TOTAL_GAIN_ROWS[mode])))
    curves = {
        "preamplifier": partial(_monitor, mode, wcc=1),
        "total": partial(_monitor, mode, wcc=0),
    }
    return Panel(mode, curves, 1e-3, (40, 600 if mode.startswith("1mb") else 1000), boxes)


@case(cost_s=5, waves=stage_waves("bh6626fs", ("preamplifier", "filter", "differentiator")))
def analog(run: Run) -> None:
    lab.record(run, "bh6626fs", row_values)
    for corner in CORNERS:
        _check_formulas(run, corner)
    caption = "Red marks the limits: of the gain at 125 kHz, of f0, and of the total at 250 kHz."
    plot_responses(run, "bh6626fs", [_panel(mode) for mode in MODES], caption)
    show_stages(run, "bh6626fs")
