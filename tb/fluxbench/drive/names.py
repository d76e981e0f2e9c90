"""Finds the lines of the 34-pin cable among the signals of a design, and their polarity."""

import logging
import re
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

from cocotb.handle import HierarchyObject, LogicArrayObject, LogicObject, PackedObject

from fluxmodels.errors import InputError

# The usual names of each line. A signal may leave out the underscores.
REQUIRED = {
    "select": "ds drive_select drive_sel drv_sel drvs select sel",
    "motor": "motor motor_on motor_en motor_enable mtr_on mtr mot_en mote mot mo",
    "direction": "dir direction dirc step_dir",
    "step": "step stp",
    "write_gate": "wgate write_gate wr_gate write_enable wg we wen",
    "write_data": "wdata write_data wr_data wr_dat wdat wd",
    "side": "side side1 side_select side_sel sisel head_select head_sel hd_sel head",
    "index": "index idx ip",
    "track0": "track0 track_0 track_00 track_zero trk_0 trk_00 tr00 tr0 tk00 tk0",
    "read_data": "rdata read_data rd_data rd_dat rdat rd",
}
OPTIONAL = {
    "write_protect": "wp write_protect write_prot wr_prot wprot wprt wpt",
    "ready": "ready rdy",
    "disk_change": "dskchg disk_change disk_changed disk_chg dsk_chg dchg",
    "density": "density densel density_select den_sel",
    "head_load": "head_load hload hld",
}
NAMES = REQUIRED | OPTIONAL
# Each drive has its own: a numbered signal, or one bit of a vector.
_PER_DRIVE = ("select", "motor")
# With no prefix, these are more likely to belong to the processor's bus.
_NEED_PREFIX = ("sel", "we", "wen", "wd", "rd", "ip", "head")
_LISTED_SIGNALS = 60

Polarity = bool | Collection[str]


class Wire(NamedTuple):
    """A signal, or with `bit` one bit of it."""

    handle: Any
    bit: int | None
    active_low: bool

    @property
    def path(self) -> str:
        return self.handle._path + ("" if self.bit is None else f"[{self.bit}]")


def find_wires(
    entity: Any,
    prefix: str,
    *,
    unit: int,
    signals: Mapping[str, Any],
    active_low: Polarity,
    active_high: Polarity,
) -> dict[str, Wire]:
    """The wire of each line that is connected. Raises InputError for those that are missing."""
    low, high = _lines_of("active_low", active_low), _lines_of("active_high", active_high)
    _lines_of("signals", signals)
    if low & high or (active_low is True and active_high is True):
        both = ", ".join(sorted(low & high)) or "every line"
        raise InputError(f"{both} cannot be both active_low and active_high")
    scope = _Scope(entity, prefix, unit)
    wires: dict[str, Wire] = {}
    missing = []
    for line in NAMES:
        if line in signals:
            wire = None if signals[line] is None else scope.mapped(line, signals[line])
        else:
            # Beside a cable that is all `_n`, a bare `ready` is the controller's own.
            marked_only = line in OPTIONAL and not prefix and _all_low(wires)
            wire = scope.usual(line, marked_only)
            if wire is None and line in REQUIRED:
                missing.append(line)
        if wire is not None:
            wires[line] = wire
    if missing:
        raise InputError(scope.describe_missing(missing))
    for line, wire in wires.items():
        if line in low | high:
            wires[line] = wire._replace(active_low=line in low)
        elif active_low is True or active_high is True:
            wires[line] = wire._replace(active_low=active_low is True)
    return wires


def _all_low(wires: Mapping[str, Wire]) -> bool:
    return all(wire.active_low for line, wire in wires.items() if line in REQUIRED)


def _lines_of(setting: str, lines: Polarity) -> set[str]:
    named = set() if isinstance(lines, bool) else {lines} if isinstance(lines, str) else set(lines)
    if unknown := named - NAMES.keys():
        raise InputError(f"{setting}: no line {min(unknown)!r}; the lines are {', '.join(NAMES)}")
    return named


def _is_logic(handle: Any) -> bool:
    return isinstance(handle, LogicObject | LogicArrayObject | PackedObject)


def _signals_of(entity: Any) -> dict[str, Any]:
    if not isinstance(entity, HierarchyObject):
        raise InputError(f"the drive attaches to a module, such as dut, and not to {entity!r}")
    # Listing a module makes cocotb warn about each Verilog function and task in it.
    gpi_log = logging.getLogger("gpi")
    was_disabled, gpi_log.disabled = gpi_log.disabled, True
    try:
        children = sorted(entity._items())
    finally:
        gpi_log.disabled = was_disabled
    return {name: child for name, child in children if _is_logic(child) and not child.is_const}


def _pattern(prefix: str, names: Iterable[str], number: str) -> re.Pattern[str]:
    """Matches `fd_step`, `fd_step_n`, `nSTEP`, `o_fd_step_n` and `fd_step_no`."""
    stems = "|".join(name.replace("_", "_?") for name in names)
    head = rf"(?:[io]_)?(?P<early>n_?)??{prefix}(?P<middle>n_?)??"
    tail = r"(?P<late>_?n|_b|_l)??(?:_[io]|_in|_out|(?<=_n)[io])?"
    return re.compile(rf"{head}(?:{stems}){number}{tail}", re.IGNORECASE)


def _marked_low(match: re.Match[str]) -> bool:
    return any(match.group("early", "middle", "late"))


class _Scope:
    """The signals of one module, as they bear on one drive."""

    def __init__(self, entity: Any, prefix: str, unit: int) -> None:
        self._entity = entity
        self._prefix = prefix.rstrip("_")
        self._prefix_pattern = re.escape(self._prefix) + "_?" if prefix else ""
        self._unit = unit
        self._signals = _signals_of(entity)

    def usual(self, line: str, marked_only: bool) -> Wire | None:
        names = [name for name in NAMES[line].split() if self._prefix or name not in _NEED_PREFIX]
        if line not in _PER_DRIVE:
            found = self._matching(names, "")
        else:
            found = self._matching(names, f"_?[{self._unit}{'abcde'[self._unit]}]")
            found = found or self._matching(names, "", bit=self._unit)
            # A motor line may serve every drive, but a select line only one.
            if not found and (line == "motor" or self._unit == 0):
                found = self._matching(names, "")
        # `step` beside `step_n` is the register behind the pin.
        if marked_only or any(wire.active_low for wire in found):
            found = [wire for wire in found if wire.active_low]
        if len(found) > 1:
            raise InputError(
                f"the {line} line could be {' or '.join(wire.path for wire in found)}; "
                f"choose with signals={{{line!r}: NAME}}"
            )
        return found[0] if found else None

    def mapped(self, line: str, target: Any) -> Wire:
        """`target` is a handle, or a name that may lack the prefix or have a path or a `[bit]`."""
        bit = None
        if isinstance(target, str):
            name = target
            if indexed := re.fullmatch(r"(.+)\[(\d+)\]", name):
                name, bit = indexed[1], int(indexed[2])
            choices = (f"{self._prefix}_{name}", self._prefix + name, name)
            handle = next((h for h in map(self._look_up, choices) if h is not None), None)
            if handle is None:
                near = get_close_matches(name, self._signals, 1)
                raise InputError(
                    f"{self._entity._path} has no signal {target!r} for the {line} line"
                    + (f" (is it {near[0]!r}?)" if near else "")
                    + f". {self._inventory()}"
                )
        else:
            handle = target
        if not _is_logic(handle):
            raise InputError(f"the {line} line needs a signal or its name, not {target!r}")
        if bit is None and len(handle) > 1 and line in _PER_DRIVE:
            bit = self._unit
        if len(handle) == 1 and bit in (None, 0):
            bit = None
        elif len(handle) == 1 or bit not in handle.range:
            raise InputError(
                f"{handle._path} has {len(handle)} bit(s); name one for the {line} line, "
                f"as in '{handle._name}[0]'"
            )
        name = handle._name
        usual = _pattern(".*?", NAMES[line].split(), r"_?\d?").fullmatch(name)
        marked = re.search(r"(_n[io]?|_b|_l)(_[io]|_in|_out)?$|^n_|^(?-i:n[A-Z])", name, re.I)
        return Wire(handle, bit, bool(marked) or bool(usual and usual["late"]))

    def describe_missing(self, lines: list[str]) -> str:
        start = f"{self._prefix}_" if self._prefix else ""
        wanted = []
        for line in lines:
            name = start + NAMES[line].split()[0]
            name += str(self._unit) if self._unit and line in _PER_DRIVE else ""
            wanted.append(f"{line} (such as {name}_n or {name})")
        advice = f"Name yours with signals={{{lines[0]!r}: NAME}}, or None if you have none."
        steps = (re.fullmatch(r"(.+?)_?step(_?n)?", name, re.I) for name in self._signals)
        if "step" in lines and (prefixes := [repr(step[1]) for step in steps if step]):
            advice = f"Is the prefix {' or '.join(prefixes)}? {advice}"
        return (
            f"{self._entity._path} has no signal for {', '.join(wanted)}. "
            f"{advice} {self._inventory()}"
        )

    def _matching(self, names: list[str], number: str, bit: int | None = None) -> list[Wire]:
        pattern = _pattern(self._prefix_pattern, names, number)
        return [
            Wire(handle, bit, _marked_low(match))
            for name, handle in self._signals.items()
            if (match := pattern.fullmatch(name))
            and (len(handle) == 1 if bit is None else len(handle) > 1 and bit in handle.range)
        ]

    def _look_up(self, path: str) -> Any:
        handle = self._entity
        for name in path.split("."):
            handle = getattr(handle, name, None)
        return handle

    def _inventory(self) -> str:
        names = sorted(self._signals, key=lambda name: not name.startswith(self._prefix))
        more = len(names) - _LISTED_SIGNALS
        listed = ", ".join(names[:_LISTED_SIGNALS]) or "none"
        return f"Its signals: {listed}" + (f", and {more} more" if more > 0 else "")
