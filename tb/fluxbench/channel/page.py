"""The page of plots."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fluxbench.channel import tables
from fluxbench.channel.document import Json
from fluxbench.channel.spread import Spread
from fluxbench.report.pages import write_page
from fluxbench.report.plots import figure_to_svg

_COLOURS = {"outer": "#0969da", "inner": "#bc4c00"}
# Where both zones have one response, each line must still show.
_LINES = {"outer": "-", "inner": "--"}


def write_channel_page(path: Path, board_name: str, spread: Spread, document: Json) -> None:
    write_page(
        path,
        Path(__file__).with_name("page.html"),
        board_name=board_name,
        document=document,
        tables=tables,
        plots={
            "tracks": _track_plot(document),
            "response": _response_plot(document),
            "write": _write_plot(spread),
        },
    )


def _track_plot(document: Json) -> str:
    figure, (shift, margin) = _two_plots()
    names = [f"{track['cylinder']}.{track['side']}" for track in document["tracks"]]
    for zone in _COLOURS:
        places = [n for n, track in enumerate(document["tracks"]) if track["zone"] == zone]
        for axes, name in ((shift, "peak_shift_ns"), (margin, "margin_percent")):
            _band(axes, zone, places, [document["tracks"][n][name] for n in places], marker="o")
            axes.set_xticks(range(len(names)), names)
    shift.set(xlabel="cylinder.side", ylabel="peak shift, ns", ylim=(0, None))
    margin.set(xlabel="cylinder.side", ylabel="window margin, %", ylim=(0, 100))
    return _finished(figure)


def _response_plot(document: Json) -> str:
    figure, (gain, delay) = _two_plots()
    for axes, name in ((gain, "gain_db"), (delay, "group_delay_ns")):
        axes.axvspan(*(hz / 1e3 for hz in document["signal_hz"]), color="#e6e9ed")
        for zone in _COLOURS:
            points = [point for point in document["response"] if point["zone"] == zone]
            khz = [point["frequency_hz"] / 1e3 for point in points]
            _band(axes, zone, khz, [point[name] for point in points], linestyle=_LINES[zone])
        axes.set(xscale="log", xlabel="frequency, kHz")
        axes.xaxis.set_major_formatter("{x:g}")
    gain.set(ylabel=f"gain, dB re 1 {document['gain_unit']}")
    delay.set(ylabel="group delay, ns")
    return _finished(figure)


def _write_plot(spread: Spread) -> str:
    figure, (current, volts) = _two_plots()
    for name, zone in spread.nominal.zones.items():
        if zone.reversal:
            style: dict[str, Any] = {"color": _COLOURS[name], "label": f"{name} tracks"}
            current.plot(zone.reversal.times_ns, zone.reversal.current_ma, **style)
            volts.plot(zone.reversal.times_ns, zone.reversal.volts, **style)
            volts.axhline(zone.swing_v, color="#59636e", linestyle="--")
    current.set(xlabel="time after the driver reverses, ns", ylabel="write current, mA")
    volts.set(xlabel="time after the driver reverses, ns", ylabel="across the winding, V")
    return _finished(figure)


def _two_plots() -> tuple[Figure, Any]:
    figure = Figure(figsize=(11, 3.4))
    return figure, figure.subplots(1, 2)


def _band(axes: Axes, zone: str, x: Sequence[float], ranges: Sequence[Json], **style: Any) -> None:
    if x:
        nominal, least, greatest = (
            np.array([each[end] for each in ranges], float) for end in ("nominal", "min", "max")
        )
        axes.fill_between(x, least, greatest, color=_COLOURS[zone], alpha=0.18, linewidth=0)
        axes.plot(x, nominal, color=_COLOURS[zone], label=f"{zone} tracks", **style)


def _finished(figure: Figure) -> str:
    for axes in figure.axes:
        axes.grid(alpha=0.4)
    if figure.axes[0].lines:
        figure.axes[0].legend()
    return figure_to_svg(figure)
