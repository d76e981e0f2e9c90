"""From the probes of a logic analyser to one track: which is the data, which the index.

The sigrok, CSV and VCD readers all feed an `Analyser`, a stretch of the capture at a time.
"""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from fluxmodels.errors import InputError
from fluxmodels.files.capture import (
    FASTEST_FLOPPY_INTERVAL_NS,
    HARD_DISK_REVOLUTION_NS,
    Capture,
    Recording,
    Track,
    listing,
    plain_text,
    unindexed_note,
)
from fluxmodels.files.limits import MAX_CHANNELS, MAX_TRACK_S, require_within
from fluxmodels.files.probes import SURVEY_EDGES, Likeness, Probe, typical_interval
from fluxmodels.files.units import SIGNALS, UNIT_NS, AnalyserSettings
from fluxmodels.flux import FLOPPY_REVOLUTIONS_NS, Times

READ_DATA_NAME = re.compile(r"read.?data|rd.?dat|(?<![a-z])(rdata|read|rd|flux)(?![a-z])", re.I)
INDEX_NAME = re.compile(r"index|(?<![a-z])(idx|indx)(?![a-z])", re.I)
# Beyond this many edges in all, the busy probes that cannot be the data are forgotten.
KEPT_EDGES = 4_000_000
SLOW_EDGES = 10_000
REVOLUTIONS_NS = (*FLOPPY_REVOLUTIONS_NS, HARD_DISK_REVOLUTION_NS)
# No disk has fewer, and a floppy has fewer in a hard disk's revolution: step pulses are no index.
MIN_TRANSITIONS_A_REVOLUTION = 10_000
# From RLL at 7.5 Mbit/s to FM at 125 kbit/s. Less than a factor of 1000, so one unit fits.
DISK_INTERVALS_NS = (120, 20_000)
FLOPPY_INTERVALS_NS = (FASTEST_FLOPPY_INTERVAL_NS, 20_000)


class Analyser:
    def __init__(self, probes: list[Probe], settings: AnalyserSettings) -> None:
        require_within("the capture", len(probes), MAX_CHANNELS, "channels")
        self.probes = probes
        self._signal = settings.signal
        self._data = self._named(settings.channel, "--channel")
        self._index = self._named(settings.index_channel, "--index-channel")

    def prune(self) -> None:
        """Call between stretches, to keep memory flat whatever the other probes carry."""
        busy = [p for p in self.probes if p.edge_count > SLOW_EDGES]
        if sum(probe.edge_count for probe in busy) < KEPT_EDGES:
            return
        # A clock may fill the memory before the data begins, so it is never chosen this early.
        if not self._data and any(probe.likeness() > Likeness.CLOCK for probe in busy):
            self.require_data()
        for probe in busy:
            if probe is not self._data:
                probe.drop()

    def require_data(self) -> Probe:
        """The probe that carries the read data, or an InputError that says why none does."""
        self._data = self._data or self._find_data()
        return self._data

    def capture(
        self,
        path: Path,
        format_name: str,
        notes: dict[str, str],
        span: tuple[float, float],
        step_ns: float | None,
        cut: InputError | None = None,
        note: str = "",
    ) -> Capture:
        """The track, as 0.0. `span` is in the file's unit, of `step_ns` if that is known."""
        data = self.require_data()
        signal = self._signal or data.likely_signal()
        edges, chosen = data.edges(), data.transition_edges(signal)
        if not len(edges[chosen]):
            raise InputError(f"channel {listing([data.name])} has no pulses; check --channel")
        notes = notes | {"data channel": plain_text(data.name)}
        every_edge = scaled_recording(edges, span, step_ns, notes, chosen)
        recording = _with_edges(every_edge, chosen)
        if found := self._find_index(data, recording, span):
            notes["index channel"] = plain_text(found[0].name)
            every_edge = replace(every_edge, index_ns=found[1])
        every_edge = replace(every_edge, note=unindexed_note(cut, recording) if cut else note)
        tracks = {
            each: Track(
                path, 0, 0, partial(_with_edges, every_edge, data.transition_edges(each)), each
            )
            for each in SIGNALS
        }
        track, (other,) = tracks.pop(signal), tracks.values()
        track = replace(track, alternative=None if self._signal else other)
        return Capture(path, format_name, (track,), notes)

    def _named(self, name: str | None, flag: str) -> Probe | None:
        """By its name, the end of its path or its number, and failing those by its position."""
        if name is None:
            return None
        word = re.escape(name.strip())
        patterns = [f"^{word}$", f"(?i)^{word}$", rf"(?i)\.{word}$"]
        is_number = bool(re.fullmatch("[0-9]{1,6}", word))
        if is_number:
            patterns.append(rf"(?i)(^|\.)(d|ch|channel|probe)[ _]?{word}$")
        for pattern in map(re.compile, patterns):
            found = [probe for probe in self.probes if probe.is_called(pattern)]
            if len(found) == 1:
                return found[0]
            if found and not is_number:
                raise InputError(f"{flag} {listing([name])} fits {_names(found)}; give one in full")
        if is_number and int(word) < len(self.probes):
            return self.probes[int(word)]
        raise InputError(f"{flag} {listing([name])} is none of its channels: {_names(self.probes)}")

    def _find_data(self) -> Probe:
        likeness = {probe: probe.likeness() for probe in self.probes if probe is not self._index}
        best = max(likeness.values(), default=Likeness.QUIET)
        if best == Likeness.QUIET:
            raise InputError(f"no channel carries read pulses (it has {_names(self.probes)})")
        alike = [probe for probe in likeness if likeness[probe] == best]
        most_edges = max(probe.edge_count for probe in alike)
        alike = [probe for probe in alike if probe.edge_count * 10 > most_edges]
        alike = [probe for probe in alike if probe.is_called(READ_DATA_NAME)] or alike
        if not all(_are_twins(alike[0], other) for other in alike[1:]):
            raise InputError(
                f"channels {_names(alike)} could each be the read data; choose one with --channel"
            )
        return alike[0]

    def _find_index(
        self, data: Probe, recording: Recording, span: tuple[float, float]
    ) -> tuple[Probe, Times] | None:
        slow = [p for p in self.probes if p is not data and 0 < p.edge_count * 100 < len(recording)]
        named = [self._index] if self._index else [p for p in slow if p.is_called(INDEX_NAME)]
        step_ns = recording.duration_ns / ((span[1] - span[0]) or 1)
        for probe in named or slow:
            pulses_ns = (probe.slow_pulses(*span) - span[0]) * step_ns
            if named or _comes_once_a_revolution(pulses_ns, recording):
                return probe, pulses_ns
        return None


def scaled_recording(
    times: Times,
    span: tuple[float, float],
    step_ns: float | None,
    notes: dict[str, str],
    pulses: slice = slice(None),
) -> Recording:
    """Turn `times` into ns in place. A unit that had to be worked out is put into `notes`."""
    if len(times[pulses]) > 2 and typical_interval(times[pulses]) == 0:
        raise InputError("most of its pulses share their time with the next; save more digits")
    if step_ns is None:
        notes["time unit"] = unit = _infer_unit(times[pulses])
        step_ns = UNIT_NS[unit]
    duration_ns = (span[1] - span[0]) * step_ns
    if not duration_ns <= MAX_TRACK_S * 1e9:
        raise InputError(
            f"the recording is {duration_ns / 1e9:.6g} s and the limit is {MAX_TRACK_S}; "
            "if its times are misread, give --time-unit or --sample-rate"
        )
    times -= span[0]
    times *= step_ns
    return Recording(times, duration_ns=duration_ns)


def single_track(
    path: Path, format_name: str, recording: Recording, notes: dict[str, str]
) -> Capture:
    return Capture(path, format_name, (Track(path, 0, 0, partial(replace, recording)),), notes)


def _with_edges(every_edge: Recording, chosen: slice) -> Recording:
    return replace(every_edge, times_ns=np.ascontiguousarray(every_edge.times_ns[chosen]))


def _infer_unit(times: Times) -> str:
    """The one unit in which the pulses come as fast as a disk's."""
    interval = typical_interval(times)
    # Whole numbers may count samples, and a floppy's then pass for a hard disk's nanoseconds.
    may_be_samples = interval < 1e4 and not (times[:SURVEY_EDGES] % 1).any()
    for unit, unit_ns in UNIT_NS.items():
        low, high = FLOPPY_INTERVALS_NS if may_be_samples else DISK_INTERVALS_NS
        if low <= interval * unit_ns <= high and not (may_be_samples and unit_ns > 1):
            return unit
    raise InputError(
        f"its times have no unit, and pulses {interval:g} apart do not settle it; "
        "give --time-unit, or --sample-rate if they count samples"
    )


def _are_twins(one: Probe, other: Probe) -> bool:
    """One signal on two probes, such as both wires of a differential pair."""
    if abs(one.edge_count - other.edge_count) > 2:
        return False
    ours, theirs = one.first_transitions(), other.first_transitions()
    reach = typical_interval(ours) / 4
    nearby = np.searchsorted(theirs, ours + reach, "right") - np.searchsorted(theirs, ours - reach)
    return int(np.count_nonzero(nearby)) > 0.95 * len(ours)


def _comes_once_a_revolution(pulses_ns: Times, recording: Recording) -> bool:
    """The longest gap is judged, as a false or doubled pulse only adds shorter ones."""
    gap_ns = np.diff(pulses_ns).max(initial=0)
    transitions = len(recording) * gap_ns / (recording.duration_ns or 1)
    return transitions > MIN_TRANSITIONS_A_REVOLUTION and any(
        abs(gap_ns / revolution_ns - 1) < 0.1 for revolution_ns in REVOLUTIONS_NS
    )


def _names(probes: list[Probe]) -> str:
    return listing(probe.name for probe in probes) or "none"
