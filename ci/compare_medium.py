"""Sets the model's pulse intervals beside those of a real 360K disk.

    python -m ci.compare_medium CAPTURES_FOLDER [--plot FILE.svg]

The model is given the bits that the real track holds, so both sides have the same patterns.
"""

import io
from dataclasses import dataclass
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
TRACKS = ((0, 0), (0, 1), (39, 0), (39, 1))
WINDOWS = (2, 3, 4)
_WINDOW_NS = 2000
_REVOLUTION_NS = 200e6


@dataclass(frozen=True)
class Comparison:
    cylinder: int
    side: int
    real_ns: Times
    model_ns: Times


def peaks_ns(intervals_ns: Times) -> Times:
    """For each of the three peaks, its mean and its standard deviation."""
    windows = np.rint(intervals_ns / _WINDOW_NS)
    groups = [intervals_ns[windows == count] for count in WINDOWS]
    return np.array([(group.mean(), group.std()) for group in groups])


def compare(folder: Path, medium: Medium = PRESETS["5.25-dd"]) -> list[Comparison]:
    capture = open_capture(folder / CAPTURE)
    comparisons = []
    for cylinder, side in TRACKS:
        track = capture.track(cylinder, side)
        if track is None:
            raise InputError(f"{folder / CAPTURE}: it has no track {cylinder}.{side}")
        recording = track.load()
        revolution = recording.between(*recording.index_ns[:2])
        real_ns = revolution.intervals_ns * _REVOLUTION_NS / revolution.duration_ns
        written = Flux(np.cumsum(np.rint(real_ns / _WINDOW_NS)) * _WINDOW_NS)
        amplifier = amplifier_for("bh6626fs", code="mfm", rate_kbps=250, inner=cylinder > 0)
        disk = Disk(medium)
        write_track(amplifier, disk, cylinder, side, written)
        model_ns = read_track(amplifier, disk, cylinder, side).intervals_ns
        comparisons.append(Comparison(cylinder, side, real_ns, model_ns))
    return comparisons


def _plot(comparisons: list[Comparison]) -> str:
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
            write_atomic(plot, _plot(comparisons))
    except InputError as error:
        raise click.UsageError(str(error)) from error
    click.echo("| Track | Source | 4 µs peak | 6 µs peak | 8 µs peak |\n|---|---|---|---|---|")
    for seen in comparisons:
        for label, intervals_ns in (("real", seen.real_ns), ("model", seen.model_ns)):
            cells = " | ".join(
                f"{mean:.0f} ± {width:.0f}" for mean, width in peaks_ns(intervals_ns)
            )
            click.echo(f"| {seen.cylinder}.{seen.side} | {label} | {cells} |")


if __name__ == "__main__":
    main()
