"""Gives each line of the cable its signal and polarity: as the user said, or else by its name."""

from collections.abc import Collection, Mapping
from typing import Any

from fluxbench.drive.module_signals import ModuleSignals, Wire
from fluxbench.drive.names import NAMES, OPTIONAL, REQUIRED
from fluxmodels.errors import InputError

Polarity = bool | Collection[str]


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
    module = ModuleSignals(entity, prefix, unit)
    wires: dict[str, Wire] = {}
    missing = []
    for line in NAMES:
        if line in signals:
            wire = None if signals[line] is None else module.mapped(line, signals[line])
        else:
            # Beside a cable that is all `_n`, a bare `ready` is the controller's own.
            marked_only = line in OPTIONAL and not prefix and _all_low(wires)
            wire = module.usual(line, marked_only)
            if wire is None and line in REQUIRED:
                missing.append(line)
        if wire is not None:
            wires[line] = wire
    if missing:
        raise InputError(module.describe_missing(missing))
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
