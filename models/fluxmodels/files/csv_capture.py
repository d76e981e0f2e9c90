"""Read the CSV export of a logic analyser or oscilloscope as one track.

A row is a sample, or a moment at which some level changed. A table of times alone lists the
pulses. Voltages are cut at the middle of their range.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fluxmodels.errors import InputError
from fluxmodels.files.capture import Capture
from fluxmodels.files.csv_headings import Headings, read_headings
from fluxmodels.files.csv_table import Rows, Table
from fluxmodels.files.limits import require_transitions
from fluxmodels.files.logic import Analyser, scaled_recording, single_track
from fluxmodels.files.probes import MIN_PULSES, Probe
from fluxmodels.files.units import Settings, find_unit_ns
from fluxmodels.flux import Times

TIME_HEADING = re.compile(r"time|zeit|temps|seconds|^\W*(t|x|x-axis)(?![a-z0-9])", re.I)
COUNT_HEADING = re.compile(r"sample|sequence|tick", re.I)
# A share of the swing on each side of the middle, so that noise on an edge makes no pulses.
HYSTERESIS = 0.1


@dataclass
class _Channel:
    """Turns one column into edges. With no time column, a row's number is its time."""

    probe: Probe
    column: int
    time_column: int | None
    low: float = 0.5
    high: float = 0.5
    level: bool | None = None

    def add(self, rows: Rows, first_row: int) -> None:
        values = rows[:, self.column]
        settled = (values < self.low) | (values > self.high)
        if self.time_column is not None:
            settled &= ~np.isnan(rows[:, self.time_column])
        at = np.flatnonzero(settled)
        if not len(at) or self.probe.dropped:
            return
        levels = values[at] > self.high
        before = levels[0] if self.level is None else self.level
        edges = at[np.diff(levels, prepend=before)]
        self.level = bool(levels[-1])
        if self.time_column is None:
            self.probe.add(edges.astype(np.float64) + first_row)
        else:
            self.probe.add(rows[edges, self.time_column])


class _Span:
    """The first and last time of the capture, and the check that no time column goes back."""

    def __init__(self, time_columns: list[int]) -> None:
        self._latest = dict.fromkeys(time_columns, -np.inf)
        self._start = np.inf
        self.row_count = 0

    def add(self, rows: Rows) -> None:
        self.row_count += len(rows)
        for column, latest in self._latest.items():
            times = np.append(latest, _filled(rows[:, column]))
            if len(back := np.flatnonzero(times[1:] < times[:-1])):
                earlier, later = times[back[0] : back[0] + 2]
                raise InputError(
                    f"not a capture, or damaged: its time column goes back "
                    f"from {earlier:.12g} to {later:.12g}"
                )
            self._start = times[1:].min(initial=self._start)
            self._latest[column] = times[-1]

    @property
    def bounds(self) -> tuple[float, float]:
        if not self._latest:
            return 0, self.row_count
        return float(self._start), float(max(self._latest.values()))


def open_csv(path: Path, table: Table, settings: Settings) -> Capture:
    headings = read_headings(table)
    sample = next(table.blocks(), np.empty((0, len(table.columns))))
    counters = [column for column, values in enumerate(sample.T) if _counts_up(_filled(values))]
    time_columns = _time_columns(headings, sample, counters)
    level_columns = [c for c in range(len(table.columns)) if c not in counters + time_columns]
    channels = _channels(headings, level_columns, time_columns)
    if not np.isin(_filled(sample[:, level_columns]), (0, 1)).all():
        _set_thresholds(table, channels)
    analyser = Analyser([channel.probe for channel in channels], settings)

    span = _Span(time_columns)
    # Rows that come unevenly while no level changes are one to a pulse.
    lists_pulses = bool(time_columns) and _step(sample[:, time_columns[0]]) is None
    pulses: list[Times] = []
    for rows in table.blocks():
        for channel in channels:
            channel.add(rows, span.row_count)
        span.add(rows)
        analyser.prune()
        edge_count = sum(channel.probe.edge_count for channel in channels)
        lists_pulses = lists_pulses and edge_count < 2 * MIN_PULSES
        if lists_pulses:
            require_transitions(span.row_count)
            pulses.append(_filled(rows[:, time_columns[0]]))

    notes = {"title": headings.title} if headings.title else {}
    if not lists_pulses or span.row_count < MIN_PULSES:
        analyser.require_data()
    step_ns = _step_ns(table, headings, sample, time_columns, settings)
    if lists_pulses and span.row_count >= MIN_PULSES:
        recording = scaled_recording(np.concatenate(pulses), span.bounds, step_ns, notes)
        return single_track(path, "csv", recording, notes)
    return analyser.capture(path, "csv", notes, span.bounds, step_ns)


def _filled(values: Rows) -> Times:
    return values[~np.isnan(values)]


def _counts_up(values: Times) -> bool:
    rises, falls = (values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()
    return bool(rises > max(2, len(values) / 4, 10 * falls))


def _step(values: Times) -> float | None:
    """The difference between rows, if it is the same for all to within rounding."""
    steps = np.diff(_filled(values))
    if len(steps) and steps.min() > 0 and steps.max() < 1.2 * steps.min():
        return float(steps.mean())
    return None


def _time_columns(headings: Headings, sample: Rows, counters: list[int]) -> list[int]:
    """One column, or one for each channel if they all have the same heading."""
    named = [
        column
        for column, cells in enumerate(headings.columns)
        if any(TIME_HEADING.search(cell) for cell in cells)
        and not np.isin(_filled(sample[:, column]), (0, 1)).all()
    ]
    if named:
        return [c for c in named if headings.columns[c] == headings.columns[named[0]]]
    # Row numbers are the last choice.
    return sorted(counters, key=lambda column: _step(sample[:, column]) == 1)[:1]


def _channels(headings: Headings, columns: list[int], time_columns: list[int]) -> list[_Channel]:
    channels = []
    for position, column in enumerate(columns):
        names = [name for name in headings.columns[column][:1] if name and name != "logic"]
        if len(headings.channel_names) == len(columns):
            names.append(headings.channel_names[position])
        to_the_left = [each for each in time_columns if each < column] or time_columns
        probe = Probe(names[0] if names else str(position), tuple(names[1:]))
        channels.append(_Channel(probe, column, to_the_left[-1] if to_the_left else None))
    return channels


def _set_thresholds(table: Table, channels: list[_Channel]) -> None:
    """A first pass, for the two levels of each channel. A few spikes do not count."""
    lows, highs = [], []
    for rows in table.blocks():
        ordered = np.sort(rows, axis=0)
        counts = np.count_nonzero(~np.isnan(rows), axis=0)
        spikes, columns = counts // 500, np.arange(rows.shape[1])
        lows.append(ordered[spikes, columns])
        highs.append(ordered[counts - 1 - spikes, columns])
    low, high = np.fmin.reduce(lows), np.fmax.reduce(highs)
    for channel in channels:
        bottom, top = low[channel.column], high[channel.column]
        # A logic channel may be active for fewer rows than the spikes.
        if not {bottom, top} <= {0, 1}:
            channel.low = bottom + (top - bottom) * (0.5 - HYSTERESIS)
            channel.high = bottom + (top - bottom) * (0.5 + HYSTERESIS)


def _step_ns(
    table: Table, headings: Headings, sample: Rows, time_columns: list[int], settings: Settings
) -> float | None:
    """The ns in one step of the times, or None if the pulses must tell."""
    rate_hz = settings.sample_rate_hz or headings.sample_rate_hz
    if time_columns:
        column = time_columns[0]
        cells = table.first_row[table.columns[column] :][:1]
        if any(map(table.dialect.carries_unit, cells)):
            return 1.0
        if settings.time_unit:
            return settings.step_ns
        heading = " ".join(reversed(headings.columns[column]))
        unit_ns = find_unit_ns(heading) or headings.unit_ns
        steps = np.diff(_filled(sample[:, column]))
        # sigrok rounds its sample period to a whole number, so there the rate is the better guide.
        if rate_hz and len(steps) and steps[0] >= 1 and (steps == steps[0] // 1).all():
            return 1e9 / rate_hz / float(steps[0])
        if unit_ns or not (COUNT_HEADING.search(heading) or settings.sample_rate_hz):
            return unit_ns
    if rate_hz is None:
        raise InputError("it counts samples, but gives no sample rate; give --sample-rate")
    return 1e9 / rate_hz
