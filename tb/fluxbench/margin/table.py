"""A report as text for the terminal."""

from collections.abc import Iterable

from fluxbench.margin.measurements import SPEEDS_PERCENT, ErrorRate
from fluxbench.margin.record import PATTERNS
from fluxbench.margin.report import Report


def title(report: Report) -> str:
    conditions = report.conditions
    return (
        f"{report.top}: {conditions.code.name} at {conditions.rate_kbps:g} kbit/s, "
        f"clock {conditions.clock_mhz:g} MHz, wobble {conditions.wobble_percent:g} %"
    )


def format_table(report: Report) -> str:
    lines = [f"{title(report)}, {report.pulse_ns:g} ns pulses, {report.simulator.title()}", ""]
    speeds = (f"{speed:+}" if speed else "0" for speed in SPEEDS_PERCENT)
    lines.append(_row("Speed error, %", speeds))
    for pattern in PATTERNS:
        points = [point for point in report.points if point.pattern == pattern]
        margins = (f"{point.margin_percent:g}" if point.reads else "none" for point in points)
        lines.append(_row(f"Margin, {pattern}, %", margins))
    if report.lock_times:
        cells = (lock.bit_cells for lock in report.lock_times)
        lines.append(_row("Lock time, bit cells", ("none" if n is None else str(n) for n in cells)))
    if rates := report.error_rates:
        lines += ["", _row("Jitter, ns rms", (f"{rate.jitter_ns:.4g}" for rate in rates))]
        lines.append(_row("Bit error rate", map(_error_rate, rates)))
        lines.append(_row("Records spoilt", (f"{r.wrong_records}/{r.records}" for r in rates)))
    lines.append("")
    if report.capture_range_percent:
        lines.append("Capture range: {:+g} % to {:+g} %".format(*report.capture_range_percent))
    elif report.lock_times:
        lines.append("Capture range: none")
    if unread := sum(not point.reads for point in report.points):
        lines.append(f"Worst margin: none; at {unread} of the points it misreads unshifted pulses")
    else:
        worst_ns = report.worst_margin_percent / 100 * report.conditions.cell_ns / 4
        lines.append(f"Worst margin: {report.worst_margin_percent:g} % ({worst_ns:.4g} ns)")
    return "\n".join(lines)


def _row(heading: str, cells: Iterable[str]) -> str:
    return f"{heading:<21}" + "".join(f"{cell:>8}" for cell in cells)


def _error_rate(rate: ErrorRate) -> str:
    return f"{rate.bit_error_rate:.1e}" if rate.wrong_bits else f"<{1 / rate.bits:.0e}"
