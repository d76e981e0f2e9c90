"""The two-phase stepper, the head carriage between its end stops, and the track-0 sensor."""

import math
from typing import NamedTuple

from fluxmodels.mechanism.settings import NS_PER_MS, MechanismSettings
from fluxmodels.mechanism.timeline import Timeline

PHASES = ((True, True), (False, True), (False, False), (True, False))
"""(PHASE1, PHASE2) that hold the head on tracks 0, 1, 2 and 3, and so on every four tracks."""

_CYCLE = len(PHASES)
_RING_SWINGS = 4


class _Move(NamedTuple):
    origin: float
    target: int


class Stepper:
    """The rotor runs at one track in `move_ms` to the nearest detent of the energised phases.

    Driven too fast, it falls two tracks behind; the nearest detent is then the one it came from,
    and four steps are lost. Opposite phases give no torque, so an illegal jump moves nothing.
    """

    def __init__(self, settings: MechanismSettings) -> None:
        self._settings = settings
        self._move_ns = settings.move_ms * NS_PER_MS
        self._settle_ns = settings.settle_ms * NS_PER_MS
        self._sensor_edge = settings.sensor_last_track + 0.5
        self._moves = Timeline(_Move(settings.start_track, settings.start_track))
        self._detent: int | None = None

    def drive(self, time_ns: float, phase1: bool, phase2: bool) -> None:
        detent = PHASES.index((bool(phase1), bool(phase2)))
        before, self._detent = self._detent, detent
        if before is not None and (detent - before) % 2 == 0:
            return
        origin = self._carriage(time_ns)
        distance = (detent - origin + _CYCLE / 2) % _CYCLE - _CYCLE / 2
        balanced = distance == -_CYCLE / 2
        target = round(self._between_stops(origin if balanced else origin + distance))
        self._moves.append(time_ns, _Move(origin, target))

    def track(self, time_ns: float) -> int:
        """The track on which the head is, or will come to rest."""
        return self._moves.at(time_ns)[0].target

    def position_tracks(self, time_ns: float) -> float:
        """Where the head is, with the ringing that follows a move."""
        move, elapsed_ns = self._moves.at(time_ns)
        ringing_ns = elapsed_ns - self._travel_ns(move)
        if move.origin == move.target or not 0 < ringing_ns < self._settle_ns:
            return self._carriage(time_ns)
        share = ringing_ns / self._settle_ns
        swing = math.copysign(self._settings.overshoot_tracks, move.target - move.origin)
        ring = swing * (1 - share) ** 2 * math.sin(math.pi * _RING_SWINGS * share)
        return self._between_stops(move.target + ring)

    def settled(self, time_ns: float) -> bool:
        move, elapsed_ns = self._moves.at(time_ns)
        return move.origin == move.target or elapsed_ns >= self._travel_ns(move) + self._settle_ns

    def on_sensor(self, time_ns: float) -> bool:
        return self._carriage(time_ns) < self._sensor_edge

    def next_sensor_edge_ns(self, time_ns: float) -> float:
        """When the carriage will cross the sensor's edge; infinity if it will not."""
        if self.on_sensor(time_ns) == (self.track(time_ns) < self._sensor_edge):
            return math.inf
        return time_ns + abs(self._sensor_edge - self._carriage(time_ns)) * self._move_ns

    def _travel_ns(self, move: _Move) -> float:
        return abs(move.target - move.origin) * self._move_ns

    def _carriage(self, time_ns: float) -> float:
        move, elapsed_ns = self._moves.at(time_ns)
        if elapsed_ns >= self._travel_ns(move):
            return move.target
        return move.origin + math.copysign(elapsed_ns / self._move_ns, move.target - move.origin)

    def _between_stops(self, position: float) -> float:
        return min(max(position, self._settings.outer_stop_track), self._settings.inner_stop_track)
