"""The datasheet's rules in Python: what each output must be, given the edges at the inputs."""

import math
from collections.abc import Mapping

from fluxbench.benches.tc8600f.drive_types import ERASE_TOLERANCE_US, LONGEST_INDEX_MS, DriveType
from fluxbench.benches.tc8600f.testbench import RESPONSE_MS
from fluxbench.benches.tc8600f.writing import Span, erase_spans_us
from fluxbench.components.host_monitor import Edge
from fluxbench.components.simtime import MS, US

Level = bool | None
"""None where the datasheet's limits allow either."""

_LAST_TRACK = 83
_WINDOW_MARGIN_MS = 2


def _lasts(elapsed_ms: float, least_ms: float, most_ms: float) -> Level:
    return True if elapsed_ms < least_ms else False if elapsed_ms > most_ms else None


def _not(level: Level) -> Level:
    return None if level is None else not level


def _all(*levels: Level) -> Level:
    return False if False in levels else None if None in levels else True


def _any(*levels: Level) -> Level:
    return _not(_all(*map(_not, levels)))


class _ReadyReference:
    """From the index pulses since MTREN rose. A marginal interval leaves it undefined."""

    def __init__(self, kind: DriveType) -> None:
        self._edges_ms = (kind.shortest_index_ms, LONGEST_INDEX_MS)
        self._start_ms = math.inf
        self._pulse_ms = -math.inf
        self._intervals = ""
        self.up_to_speed: Level = False

    def motor(self, time_ms: float, on: bool) -> None:
        self._start_ms = time_ms if on else math.inf
        self._intervals = ""
        self.up_to_speed = None if on and time_ms - self._pulse_ms < RESPONSE_MS else False

    def pulse(self, time_ms: float) -> None:
        before_ms, self._pulse_ms = self._pulse_ms, time_ms
        interval_ms = time_ms - before_ms if before_ms >= self._start_ms else math.inf
        close = any(abs(interval_ms - edge_ms) < _WINDOW_MARGIN_MS for edge_ms in self._edges_ms)
        if close or self.up_to_speed is None or 0 <= time_ms - self._start_ms < RESPONSE_MS:
            self.up_to_speed = None
            return
        shortest_ms, longest_ms = self._edges_ms
        late, short = interval_ms > longest_ms, interval_ms < shortest_ms
        self._intervals += "L" if late else "S" if short else "V"
        if self._intervals.endswith(("VV", "L", "SSSSS")):
            self.up_to_speed = self._intervals.endswith("V")

    def level(self, time_ms: float) -> Level:
        elapsed_ms = time_ms - self._pulse_ms
        if elapsed_ms < 2 * RESPONSE_MS:
            return None
        limits_ms = (LONGEST_INDEX_MS + sign * _WINDOW_MARGIN_MS for sign in (-1, 1))
        return _all(self.up_to_speed, _lasts(elapsed_ms, *limits_ms))


class Tc8600fReference:
    """A new one is needed after each reset. Besides the inputs, it must see the edges of MTREN.

    `track` is where the host's steps should have put the head: None until the caller has homed it.
    """

    def __init__(
        self, kind: DriveType, option: bool, inputs: Mapping[str, bool], time_ns: float
    ) -> None:
        self.kind = kind
        self.tracks_a_step = 2 if option and kind.offers_two_step else 1
        self.limited = option and not kind.offers_two_step
        self.track: int | None = None
        self._in = dict(inputs)
        self._ready = _ReadyReference(kind)
        self._changed = True
        self._lamp = False
        self._chucking: Level = False
        self._writes_us: list[Span] = []
        self._loaded_ms = (math.inf, math.inf)  # the earliest and the latest that HDEN rose
        self._stepped_ms = self._unwanted_ms = self._motor_off_ms = -math.inf
        self._input_ms = time_ns / MS
        self._follow_levels(time_ns / MS, wrote=False, had_head=False)

    def see(self, edge: Edge) -> None:
        time_ms, line, on = edge.time_ns / MS, edge.line, bool(edge.asserted)
        wrote, had_head = self._writing, self._head_down(time_ms)
        if self._head_wanted:
            self._unwanted_ms = time_ms
        self._in[line] = on
        if line not in ("ixsns", "mtren", "tzsns"):
            self._input_ms = time_ms
        match line, on:
            case "ixsns", True:
                self._ready.pulse(time_ms)
                self._chucking = _all(self._chucking, _not(self._ready.up_to_speed))
            case "mtren", _:
                self._ready.motor(time_ms, on)
            case "disns", _:
                self._chucking, self._motor_off_ms = on, -math.inf
            case "mtron", False if self.kind.motor_off_delay:
                self._motor_off_ms = time_ms
            case "ds", True:
                self._lamp = self._in["inuse"]
            case "step", False if self._in["ds"] and not wrote:
                self._step(time_ms)
        self._follow_levels(time_ms, wrote, had_head)

    def expected(self, time_ns: float) -> dict[str, Level]:
        """For the outputs that have had time to answer, but for those of the head's position."""
        time_ms, pins, selected = time_ns / MS, self._in, self._in["ds"]
        on_cable = selected or self.kind.radial
        levels: dict[str, Level] = {
            "dsout": selected,
            "head0": not pins["sisel"],
            "write": self._writing,
            "erase": self._erasing(time_ns / US),
            "wp": selected and pins["wpsns"],
            "index": on_cable and pins["ixsns"],
        }
        if time_ms - self._input_ms < RESPONSE_MS:
            return levels
        ready = self._ready.level(time_ms)
        chucking = None if ready is None and not self._chucking else self._chucking
        coasting = _lasts(time_ms - self._motor_off_ms, 2400, 2600)
        earliest_ms, latest_ms = self._loaded_ms
        pulling_in = _lasts(time_ms - earliest_ms, 59, 63 + RESPONSE_MS + latest_ms - earliest_ms)
        stepping = _lasts(time_ms - self._stepped_ms, 56, 62)
        return levels | {
            "linuse": self._lamp if self.kind.latched_in_use else pins["inuse"],
            "ready": _all(on_cable, ready),
            "ds_rdy": _all(selected, self.kind.pin_33(changed=self._changed, ready=ready)),
            "mtren": _all(pins["disns"], _any(pins["mtron"], coasting, chucking)),
            "hden": self._head_down(time_ms),
            "hlps": _all(self._head_down(time_ms), _not(pulling_in)),
            "smps": _not(stepping) if self._stepped_ms > 0 else None,
        }

    @property
    def _writing(self) -> bool:
        return self._in["ds"] and self._in["wgate"] and not self._in["wpsns"]

    @property
    def _head_wanted(self) -> bool:
        asked = (self._in["hload"] and self._in["ds"]) or self._in["hd_hm"]
        return asked and self._in["mtron"] and self._in["disns"]

    def _head_down(self, time_ms: float) -> Level:
        return _any(self._head_wanted, _lasts(time_ms - self._unwanted_ms, 440, 530))

    def _erasing(self, time_us: float) -> Level:
        spans_us = erase_spans_us(self.kind, self._writes_us)
        # Spans that barely overlap may show a short gap, so each write's own edges stay open.
        for start_us, end_us in self._writes_us:
            edges_us = (start_us + self.kind.erase_on_us, end_us + self.kind.erase_off_us)
            if any(abs(time_us - edge_us) <= ERASE_TOLERANCE_US for edge_us in edges_us):
                return None
        return any(on_us < time_us < off_us for on_us, off_us in spans_us)

    def _step(self, time_ms: float) -> None:
        if self.track is None:
            return
        track = self.track + (1 if self._in["dir"] else -1) * self.tracks_a_step
        if not self.limited or 0 <= track <= _LAST_TRACK:
            self.track, self._stepped_ms = track, time_ms

    def _follow_levels(self, time_ms: float, wrote: bool, had_head: Level) -> None:
        pins, time_us = self._in, time_ms * MS / US
        if self._writing and not wrote:
            self._writes_us.append((time_us, math.inf))
        elif wrote and not self._writing:
            self._writes_us[-1] = (self._writes_us[-1][0], time_us)

        if not (pins["mtron"] and pins["disns"]):
            self._unwanted_ms = -math.inf
        elif self._head_wanted and not had_head:
            self._loaded_ms = (time_ms if had_head is False else self._loaded_ms[0], time_ms)

        self._changed = not pins["disns"] or (self._changed and not (pins["dkchr"] and pins["ds"]))
