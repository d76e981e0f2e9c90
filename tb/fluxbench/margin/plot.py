"""Draws margin against speed and, beside it, bit error rate against jitter."""

import io
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fluxbench.margin.measurements import SPEEDS_PERCENT
from fluxbench.margin.record import PATTERNS
from fluxbench.margin.report import Report
from fluxbench.margin.table import title
from fluxbench.report.plots import figure_to_svg
from fluxmodels.atomic import write_atomic


def write_plot(report: Report, path: Path) -> None:
    """PNG if the name says so, and otherwise SVG."""
    panels = 2 if report.error_rates else 1
    figure = Figure(figsize=(1 + 5 * panels, 4), layout="constrained")
    figure.suptitle(title(report), parse_math=False)
    _draw_margin(figure.add_subplot(1, panels, 1), report)
    if report.error_rates:
        _draw_error_rate(figure.add_subplot(1, panels, 2), report)
    if path.suffix.lower() == ".png":
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=150)
        write_atomic(path, image.getvalue())
    else:
        write_atomic(path, figure_to_svg(figure))


def _draw_margin(axes: Axes, report: Report) -> None:
    for pattern, style in zip(PATTERNS, ("o-", "s--"), strict=True):
        margins = [point.margin_percent for point in report.points if point.pattern == pattern]
        axes.plot(SPEEDS_PERCENT, margins, style, label=pattern, clip_on=False)
    axes.set(xlabel="Speed error, %", ylabel="Window margin, %", ylim=(0, 100))
    axes.set_xticks(SPEEDS_PERCENT)
    axes.grid(alpha=0.3)
    axes.legend()


def _draw_error_rate(axes: Axes, report: Report) -> None:
    rates = report.error_rates
    seen = [rate for rate in rates if rate.wrong_bits]
    clean_ns = [rate.jitter_ns for rate in rates if not rate.wrong_bits]
    floor = 1 / rates[0].bits
    axes.plot([rate.jitter_ns for rate in seen], [rate.bit_error_rate for rate in seen], "o-")
    if clean_ns:
        label = f"no error in {rates[0].bits} bits"
        axes.plot(clean_ns, [floor] * len(clean_ns), "v", color="grey", label=label)
        axes.legend()
    axes.set(xlabel="Jitter, ns rms", ylabel="Bit error rate", yscale="log", ylim=(floor / 2, 1.5))
    axes.grid(alpha=0.3)
