"""Builds one unit of a board, writes and reads a pattern with it, and measures the result."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fluxbench.channel.design import BoardDesign, Variation
from fluxmodels.amplifiers import Amplifier, RangeWarning, Rating, read_track, write_track
from fluxmodels.amplifiers.amplifier import DEFAULT_STEP_NS
from fluxmodels.amplifiers.filters import Filter, Samples
from fluxmodels.amplifiers.head_circuit import HeadCircuit, Reversal
from fluxmodels.amplifiers.networks import NetworkFilter
from fluxmodels.flux import NS_PER_MINUTE, Times
from fluxmodels.medium import Disk
from fluxmodels.tracks import cells_to_flux

# Random bytes, the pattern with the most peak shift, and the lowest and highest frequencies of
# both codes. The zeros at each end keep the write splices away from it.
_RANDOM = np.random.default_rng(1).bytes(80)
_PATTERN = bytes(8) + _RANDOM + b"\xdb\x6d\xb6" * 4 + b"\xaa" * 6 + b"\xff" * 6 + bytes(8)
_PULSES_SKIPPED = 24
# No board delays a pulse past this many of those that follow it.
_MOST_PULSES_LATE = 12
# From 10 kHz to 2 MHz.
RESPONSE_HZ = np.geomspace(10e3, 2e6, 93)


class MeasuredTrack(NamedTuple):
    cylinder: int
    side: int
    zone: str


@dataclass(frozen=True)
class TrackTiming:
    """The defaults are those of a misread: a pulse is lost, added or outside its window."""

    reads: bool = False
    peak_shift_ns: float | None = None
    margin_percent: float = 0.0


@dataclass(frozen=True)
class ZoneMeasurement:
    """The board as it is set for the outer or the inner tracks."""

    head: HeadCircuit
    stages: dict[str, Filter]
    write_ma: float
    swing_v: float
    erase_ma: float
    reversal: Reversal | None

    @property
    def gain_unit(self) -> str:
        *_, last = self.stages.values()
        return "A/V" if isinstance(last, NetworkFilter) and last.gives_current else "V/V"

    def response(self, frequency_hz: Samples) -> np.ndarray:
        """From the voltage induced in the head to the comparator's input."""
        return np.prod([stage.response(frequency_hz) for stage in self.stages.values()], axis=0)

    def gain_db(self, frequency_hz: Samples) -> Samples:
        return 20 * np.log10(np.maximum(np.abs(self.response(frequency_hz)), 1e-15))

    def group_delay_ns(self, frequency_hz: Samples) -> Samples:
        lag = self.response(frequency_hz - 0.5) * self.response(frequency_hz + 0.5).conj()
        return 1e9 * np.angle(lag) / (2 * np.pi)


@dataclass(frozen=True)
class UnitMeasurement:
    variation: Variation
    zones: dict[str, ZoneMeasurement]
    tracks: dict[MeasuredTrack, TrackTiming]
    ratings: dict[tuple[str, str], Rating]
    swing_rows: frozenset[str]

    @property
    def margin_percent(self) -> float:
        return min(timing.margin_percent for timing in self.tracks.values())


def measure_unit(design: BoardDesign, variation: Variation) -> UnitMeasurement:
    zones, tracks = {}, {}
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        amplifier = design.build(variation)
        for track in _tracks_to_measure(design):
            amplifier.control(amplifier.now_ns, inner=track.zone == "inner")
            if track.zone not in zones:
                zones[track.zone] = _measure_zone(design, amplifier)
            tracks[track] = _measure_track(design, amplifier, track)
    swings = amplifier.swings()
    ratings = {(rating.row, rating.what): rating for rating in (*amplifier.ratings(), *swings)}
    return UnitMeasurement(variation, zones, tracks, ratings, frozenset(s.row for s in swings))


def small_signal_stages(amplifier: Amplifier) -> dict[str, Filter]:
    path = amplifier.read_path(DEFAULT_STEP_NS)
    stages: dict[str, Any] = {"head": path.head, **path.stages}
    return {name: getattr(stage, "linear", stage) for name, stage in stages.items() if stage}


def track_timing(written_ns: Times, pulses_ns: Times, window_ns: float) -> TrackTiming:
    """Sets the pulses against the clock that wrote them, so no data separator is involved.

    The peak shift is the greatest mean error of the pulses that have the same two neighbouring
    intervals. The margin is what the worst single pulse leaves of half a window.
    """
    written_ns = written_ns[_PULSES_SKIPPED:-_PULSES_SKIPPED]
    first, count = int(np.searchsorted(pulses_ns, written_ns[0])), len(written_ns)
    starts = range(first, min(first + _MOST_PULSES_LATE, len(pulses_ns) - count + 1))
    delays_ns = min(
        (pulses_ns[n : n + count] - written_ns for n in starts), key=np.std, default=None
    )
    if delays_ns is None or np.abs(delays_ns - delays_ns.mean()).max() > window_ns / 2:
        return TrackTiming()
    errors_ns = delays_ns - delays_ns.mean()
    gaps = np.rint(np.diff(written_ns) / window_ns)
    _, kinds = np.unique(np.c_[gaps[:-1], gaps[1:]], axis=0, return_inverse=True)
    shifts_ns = np.bincount(kinds.ravel(), errors_ns[1:-1]) / np.bincount(kinds.ravel())
    margin_percent = 100 * (1 - np.abs(errors_ns).max() / (window_ns / 2))
    return TrackTiming(True, float(np.abs(shifts_ns).max()), float(margin_percent))


def _tracks_to_measure(design: BoardDesign) -> list[MeasuredTrack]:
    """Each zone's strongest signal, its middle, and its weakest. Side 1 has the smaller radius."""
    inner, end = design.inner_from_cylinder, design.medium.cylinders
    tracks = [
        MeasuredTrack(cylinder, side, zone)
        for zone, first, last in (("outer", 0, inner - 1), ("inner", inner, end - 1))
        if first <= last
        for cylinder, side in ((first, 0), ((first + last) // 2, 1), (last, 1))
    ]
    return list(dict.fromkeys(tracks))


def _measure_zone(design: BoardDesign, amplifier: Amplifier) -> ZoneMeasurement:
    head, write_ma, swing_v = amplifier.board.head, amplifier.write_ma, amplifier.write_swing_v
    assert head, "every board file has a head"
    interval_ns = 0.5e9 / design.highest_hz
    reversal = head.reversal(write_ma, swing_v, interval_ns) if write_ma > 0.01 else None
    stages = small_signal_stages(amplifier)
    return ZoneMeasurement(head, stages, write_ma, swing_v, amplifier.erase_ma, reversal)


def _measure_track(design: BoardDesign, amplifier: Amplifier, track: MeasuredTrack) -> TrackTiming:
    """The pattern starts at the index, where the medium's asymmetry is greatest."""
    code, bit_rate = design.code, 1e3 * design.rate_kbps
    cells = code.encode(_PATTERN)
    precomp_ns = design.precompensation_ns if track.zone == "inner" else 0
    flux = cells_to_flux(cells, bit_rate, code=code, precomp_ns=precomp_ns)
    disk = Disk(design.medium)
    write_track(amplifier, disk, track.cylinder, track.side, flux)
    revolutions = flux.duration_ns * design.medium.rpm / NS_PER_MINUTE
    pulses = read_track(amplifier, disk, track.cylinder, track.side, turns=revolutions)
    ideal = cells_to_flux(cells, bit_rate, code=code)
    return track_timing(ideal.times_ns, pulses.times_ns, design.window_ns)
