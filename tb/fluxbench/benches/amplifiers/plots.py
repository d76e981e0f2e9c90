"""Plots and waves of an amplifier, for the report."""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from vcd import VCDWriter

from fluxbench.benches.amplifiers.instruments import SineProbe, capture
from fluxbench.components.simtime import US
from fluxbench.runner.run import Run
from fluxbench.runner.waves import Trace, Waves
from fluxmodels.amplifiers import CORNERS, Signals, amplifier_for
from fluxmodels.atomic import write_atomic
from fluxmodels.codes import Code
from fluxmodels.medium import Disk
from fluxmodels.tracks import cells_to_flux

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PATTERN = bytes.fromhex("00 db 6d aa")
_PATTERN_NS = 128 * US
_LINE_STYLES = (":", "-", "--")


@dataclass(frozen=True)
class Panel:
    """`curves` give a probe for a corner. A limit is a box: kHz from and to, dB from and to."""

    title: str
    curves: Mapping[str, Callable[[str], SineProbe]]
    vpp: float
    span_khz: tuple[float, float]
    limits: Sequence[tuple[float, float, float, float]]


def plot_responses(
    run: Run, part: str, panels: Sequence[Panel], caption: str, rows: Sequence[str]
) -> None:
    """`rows` are the datasheet rows that the plot shows, as globs without the part."""
    lines = (len(panels) + 1) // 2
    figure = _figure(2.6 * lines)
    figure.subplots_adjust(hspace=0.45)
    for axes, panel in zip(figure.subplots(lines, 2).flat, panels, strict=True):
        khz = np.geomspace(*panel.span_khz, 36)
        for number, (label, probe) in enumerate(panel.curves.items()):
            for corner, style in zip(CORNERS, _LINE_STYLES, strict=True):
                response_db = probe(corner).sweep_db(1e3 * khz, panel.vpp)
                name = label if corner == "typical" else None
                axes.semilogx(khz, response_db, style, color=f"C{number}", lw=1, label=name)
        for low_khz, high_khz, low_db, high_db in panel.limits:
            axes.fill_between([low_khz, high_khz], low_db, high_db, color="C3", alpha=0.25, lw=2)
        axes.minorticks_off()
        ticks = [tick for tick in (20, 50, 100, 200, 400, 1000, 3000) if khz[0] <= tick <= khz[-1]]
        axes.set_xticks(ticks, [str(tick) for tick in ticks])
        axes.set_title(f"{panel.title} (dB against kHz)", fontsize=10)
        axes.legend(fontsize=8)
    caption += " Dotted, solid and dashed lines are the low, typical and high corners."
    run.plot(f"{part}: frequency response", figure, caption, rows=[f"{part}.{row}" for row in rows])


def stage_waves(part: str, stages: Sequence[str]) -> Waves:
    analog = [Trace(f"{part}.{name}", name, analog=True) for name in ("head", *stages)]
    logic = [Trace(f"{part}.{name}", name, radix="bin") for name in ("comparator", "read_data")]
    return Waves(part, {"Analog": analog, "Logic": logic})


def show_stages(run: Run, part: str) -> None:
    """Read a few bytes from an outer track, into a plot and into `waves/<part>.vcd`."""
    disk = Disk("5.25-dd")
    disk.load(0, 0, cells_to_flux(Code.MFM.encode((_PATTERN * 1563)[:6250]), 250e3))
    amplifier = amplifier_for(part, code="mfm", rate_kbps=250)
    seen = capture(amplifier, disk.head(0, 0), _PATTERN_NS, step_ns=100)
    analog = {name: samples for name, samples in seen.analog.items() if name != "moni"}
    logic = _logic_edges(seen)
    start_ns = seen.times_ns[0]

    figure = _figure(1.1 * (len(analog) + len(logic)))
    rows = dict(zip([*analog, *logic], figure.subplots(len(analog) + 2, sharex=True), strict=True))
    for name, samples in analog.items():
        rows[name].plot((seen.times_ns - start_ns) / US, 1e3 * samples, lw=1)
    for name, edges in logic.items():
        times_ns, levels = np.array(edges).T
        rows[name].step((times_ns - start_ns) / US, levels, where="post", lw=1)
    for name, axes in rows.items():
        axes.set_ylabel(name, rotation=0, ha="right")
    rows["read_data"].set(xlabel="µs", xlim=(0, _PATTERN_NS / US))
    caption = (
        "MFM at 250 kbit/s from cylinder 0 of a 5.25 inch disk. Voltages are in mV; a "
        "differentiator built from an external network is shown as its current, in mA."
    )
    shown = [f"{part}.{row}" for row in ("peaks", "shoulders", "differentiator")]
    run.plot(f"{part}: the signal at every stage", figure, caption, rows=shown, key=True)
    write_atomic(run.waves_folder / f"{part}.vcd", _as_vcd(part, seen))


def _figure(height_inches: float) -> "Figure":
    # Listing the cases imports this module, and should not wait for matplotlib.
    from matplotlib.figure import Figure

    return Figure(figsize=(9, height_inches))


def _as_vcd(part: str, seen: Signals) -> str:
    analog, logic, start_ns = seen.analog, _logic_edges(seen), seen.times_ns[0]
    text = io.StringIO()
    with VCDWriter(text, timescale="1 ns", date="") as writer:
        changes: list[tuple[float, str, float]] = []
        variables = {name: writer.register_var(part, name, "real") for name in analog}
        for name, samples in analog.items():
            changes += [(t, name, x) for t, x in zip(seen.times_ns, samples.tolist(), strict=True)]
        for name, edges in logic.items():
            variables[name] = writer.register_var(part, name, "wire", size=1)
            changes += [(time_ns, name, level) for time_ns, level in edges]
        for time_ns, name, value in sorted(changes):
            writer.change(variables[name], max(0, round(time_ns - start_ns)), value)
    return text.getvalue()


def _logic_edges(seen: Signals) -> dict[str, list[tuple[float, int]]]:
    start_ns = seen.times_ns[0] - US
    pulse_edges_ns = np.column_stack([seen.pulses_ns, seen.pulse_ends_ns]).ravel()
    first = int(seen.analog["differentiator"][0] > 0)
    return {
        "comparator": [(t, (first + n) % 2) for n, t in enumerate([start_ns, *seen.crossings_ns])],
        "read_data": [(t, n % 2) for n, t in enumerate([start_ns, *pulse_edges_ns])],
    }
