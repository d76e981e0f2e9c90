"""Searches the signals of one Verilog module for a line of the cable."""

import logging
import re
from difflib import get_close_matches
from typing import Any, NamedTuple

from cocotb.handle import HierarchyObject, LogicArrayObject, LogicObject, PackedObject

from fluxbench.drive.names import NAMES, PER_DRIVE, marked_low, sounds_low, usual_pattern
from fluxmodels.errors import InputError

_LISTED_SIGNALS = 60


class Wire(NamedTuple):
    """A signal, or with `bit` one bit of it."""

    handle: Any
    bit: int | None
    active_low: bool

    @property
    def path(self) -> str:
        return self.handle._path + ("" if self.bit is None else f"[{self.bit}]")


class ModuleSignals:
    """The signals of one module, as they bear on one drive."""

    def __init__(self, entity: Any, prefix: str, unit: int) -> None:
        self._entity = entity
        self._prefix = prefix.rstrip("_")
        self._unit = unit
        self._signals = _signals_of(entity)

    def usual(self, line: str, marked_only: bool) -> Wire | None:
        plain = usual_pattern(line, self._prefix)
        if line not in PER_DRIVE:
            found = self._matching(plain)
        else:
            found = self._matching(usual_pattern(line, self._prefix, self._unit))
            found = found or self._matching(plain, bit=self._unit)
            # A motor line may serve every drive, but a select line only one.
            if not found and (line == "motor" or self._unit == 0):
                found = self._matching(plain)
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
        if bit is None and len(handle) > 1 and line in PER_DRIVE:
            bit = self._unit
        if len(handle) == 1 and bit in (None, 0):
            bit = None
        elif len(handle) == 1 or bit not in handle.range:
            raise InputError(
                f"{handle._path} has {len(handle)} bit(s); name one for the {line} line, "
                f"as in '{handle._name}[0]'"
            )
        return Wire(handle, bit, sounds_low(line, handle._name))

    def describe_missing(self, lines: list[str]) -> str:
        start = f"{self._prefix}_" if self._prefix else ""
        wanted = []
        for line in lines:
            name = start + NAMES[line].split()[0]
            name += str(self._unit) if self._unit and line in PER_DRIVE else ""
            wanted.append(f"{line} (such as {name}_n or {name})")
        advice = f"Name yours with signals={{{lines[0]!r}: NAME}}, or None if you have none."
        steps = (re.fullmatch(r"(.+?)_?step(_?n)?", name, re.I) for name in self._signals)
        if "step" in lines and (prefixes := [repr(step[1]) for step in steps if step]):
            advice = f"Is the prefix {' or '.join(prefixes)}? {advice}"
        return (
            f"{self._entity._path} has no signal for {', '.join(wanted)}. "
            f"{advice} {self._inventory()}"
        )

    def _matching(self, pattern: re.Pattern[str], bit: int | None = None) -> list[Wire]:
        return [
            Wire(handle, bit, marked_low(match))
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


def _is_logic(handle: Any) -> bool:
    return isinstance(handle, LogicObject | LogicArrayObject | PackedObject)


def _signals_of(entity: Any) -> dict[str, Any]:
    if not isinstance(entity, HierarchyObject):
        raise InputError(f"the drive attaches to a module, such as dut, and not to {entity!r}")
    # Listing a module makes cocotb warn about each Verilog function and task in it.
    gpi_log = logging.getLogger("gpi")
    was_disabled, gpi_log.disabled = gpi_log.disabled, True
    try:
        children: list[tuple[str, Any]] = sorted(entity._items())
    finally:
        gpi_log.disabled = was_disabled
    return {name: child for name, child in children if _is_logic(child) and not child.is_const}
