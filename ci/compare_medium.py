"""Sets the model's pulse intervals beside those of a real 360K disk.

    python -m ci.compare_medium CAPTURES_FOLDER [--plot FILE.svg]

The model is given the bits that each real track holds, so both have the same patterns. The
cylinders from which the preset was set are left out.
"""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import click
import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from fluxmodels.amplifiers import amplifier_for, read_track, write_track
from fluxmodels.atomic import write_atomic
from fluxmodels.errors import InputError
from fluxmodels.files import open_capture
from fluxmodels.flux import Flux, Times
from fluxmodels.medium import PRESETS, Disk, Medium

CAPTURE = "pc360k_kryoflux.zip"
SET_FROM = (4, 12, 20, 28, 36)
_CYLINDERS = [cylinder for cylinder in range(40) if cylinder not in SET_FROM]
WINDOWS = (2, 3, 4)
_WINDOW_NS = 2000
_REVOLUTION_NS = 200e6
# The KryoFlux rounds each pulse to its clock, which widens the peaks a little.
_SAMPLE_NS = 1e3 / 24.027
_INNER_FROM = 22


@dataclass(frozen=True)
class TrackComparison:
    cylinder: int
    side: int
    real_ns: Times
    model_ns: Times


def peaks_ns(intervals_ns: Times) -> Times:
    """For each of the three peaks, its mean and its standard deviation."""
    windows = np.rint(intervals_ns / _WINDOW_NS)
    groups = [intervals_ns[windows == count] for count in WINDOWS]
    return np.array([(group.mean(), group.std()) for group in groups])


def compare(
    folder: Path, cylinders: Sequence[int] = _CYLINDERS, medium: Medium = PRESETS["5.25-dd"]
) -> list[TrackComparison]:
    capture = open_capture(folder / CAPTURE)
    comparisons = []
    for cylinder, side in product(cylinders, (0, 1)):
        track = capture.track(cylinder, side)
        if track is None:
            raise InputError(f"{folder / CAPTURE}: it has no track {cylinder}.{side}")
        recording = track.load()
        revolution = recording.between(*recording.index_ns[:2])
        real_ns = revolution.intervals_ns * _REVOLUTION_NS / revolution.duration_ns
        written = Flux(np.cumsum(np.rint(real_ns / _WINDOW_NS)) * _WINDOW_NS)
        inner = cylinder >= _INNER_FROM
        amplifier = amplifier_for("bh6626fs", code="mfm", rate_kbps=250, inner=inner)
        disk = Disk(medium)
        write_track(amplifier, disk, cylinder, side, written)
        samples = np.rint(read_track(amplifier, disk, cylinder, side).times_ns / _SAMPLE_NS)
        model_ns = np.diff(samples) * _SAMPLE_NS
        comparisons.append(TrackComparison(cylinder, side, real_ns, model_ns))
    return comparisons


def peak_errors(comparisons: list[TrackComparison]) -> tuple[Times, Times]:
    """By track and peak: the model's position less the real one, and its width over the real."""
    real = np.array([peaks_ns(track.real_ns) for track in comparisons])
    model = np.array([peaks_ns(track.model_ns) for track in comparisons])
    return (model - real)[..., 0], (model / real)[..., 1]


def _plot(comparisons: list[TrackComparison]) -> str:
    figure = Figure(figsize=(10, 5.5), layout="constrained")
    edges_us = np.arange(3.25, 8.75, 1 / 12)
    for axes, seen in zip(figure.subplots(2, 2, sharex=True).flat, comparisons, strict=True):
        for label, intervals_ns in (("real", seen.real_ns), ("model", seen.model_ns)):
            counts, _ = np.histogram(intervals_ns / 1e3, edges_us)
            axes.stairs(counts, edges_us, label=label, fill=label == "real", alpha=0.7, lw=1.5)
        axes.set(title=f"cylinder {seen.cylinder}, side {seen.side}", yscale="log", ylim=(1, 3e4))
        axes.legend()
    figure.supxlabel("interval between read pulses, µs")
    figure.supylabel("count in one revolution")
    text = io.StringIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "fluxbench"}):
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--plot", type=click.Path(path_type=Path), help="Write the histograms as SVG.")
def main(folder: Path, plot: Path | None) -> None:
    try:
        comparisons = compare(folder)
        if plot:
            write_atomic(plot, _plot(comparisons[:2] + comparisons[-2:]))
    except InputError as error:
        raise click.UsageError(str(error)) from error
    errors_ns, ratios = peak_errors(comparisons)
    click.echo(f"{len(comparisons)} tracks\n")
    click.echo("| Peak | Position error, mean | r.m.s. | Width over real, mean | Range |")
    click.echo("|---|---|---|---|---|")
    for windows, error_ns, ratio in zip(WINDOWS, errors_ns.T, ratios.T, strict=True):
        position = f"{error_ns.mean():+.0f} ns | {np.sqrt(np.mean(error_ns**2)):.0f} ns"
        width = f"{ratio.mean():.2f} | {ratio.min():.2f} to {ratio.max():.2f}"
        click.echo(f"| {windows * _WINDOW_NS / 1e3:g} µs | {position} | {width} |")


if __name__ == "__main__":
    main()
