"""Reads a board file. Its components are the keywords of the amplifier's constructor."""

import difflib
import inspect
import re
import warnings
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from fluxbench.channel.design import NETWORKS, BoardDesign, BoardValue, Key, Variation
from fluxbench.channel.located_toml import LocatedToml
from fluxbench.channel.quantities import parse_percent, parse_value
from fluxmodels.amplifiers import AMPLIFIERS, RangeWarning, amplifier_for
from fluxmodels.codes import Code
from fluxmodels.errors import InputError
from fluxmodels.medium import PRESETS, Medium

_REQUIRED = ("amplifier", "medium", "rate_kbps")
_OPTIONAL = ("code", "precompensation_ns", "inner_from_cylinder")
_TABLES = ("components", *NETWORKS, "supplies", "pins", "tolerances")
_MEDIUM_KEYS = ("rpm", "pw50_um", "peak_mv", "saturation_ma", "noise", "asymmetry")
_TOLERANCES_PERCENT = {"resistors": 5.0, "capacitors": 10.0, "inductors": 10.0, "supplies": 5.0}
_KIND_OF_UNIT = {"ohm": "resistors", "farad": "capacitors", "henry": "inductors"}
_NOT_FITTED = ("none", "open")
# The TC8600F switches the amplifier at track 44 of 80.
_INNER_SHARE = 44 / 80


def read_board(path: Path) -> BoardDesign:
    file = LocatedToml(path)
    settings: list[Key] = [(name,) for name in (*_REQUIRED, *_OPTIONAL, *_TABLES, "temperature_c")]
    settings += [("medium", name) for name in ("preset", *_MEDIUM_KEYS)]
    settings += [("tolerances", name) for name in _TOLERANCES_PERCENT]
    if file.get(("amplifier",)) is None:
        file.require_known((), settings)
        raise file.error((), f"amplifier is missing; it is one of {', '.join(AMPLIFIERS)}")
    amplifier = _choice(file, ("amplifier",), AMPLIFIERS)
    parameters = _parameters(amplifier)
    for table in [(), *((name,) for name in _TABLES)]:
        file.require_known(table, [*settings, *parameters])
    for name in _REQUIRED:
        if file.get((name,)) is None:
            raise file.error((), f"{name} is missing")
    medium = _medium(file, settings)
    design = BoardDesign(
        amplifier=amplifier,
        code=Code(_choice(file, ("code",), ("fm", "mfm"), "mfm")),
        rate_kbps=_number(file, ("rate_kbps",), 0),
        medium=medium,
        signal_given=file.get(("medium", "peak_mv")) is not None,
        precompensation_ns=_number(file, ("precompensation_ns",), 0),
        inner_from_cylinder=_inner_from_cylinder(file, medium),
        values={},
    )
    assumed = _blaming(file, [("rate_kbps",)], lambda: _assumed_values(design, parameters))
    if design.precompensation_ns > design.window_ns / 2:
        with file.value_of(("precompensation_ns",)):
            raise InputError(f"is more than half of the window of {design.window_ns:g} ns")
    values = {key: _value(file, key, parameters[key], assumed[key]) for key in parameters}
    design = replace(design, values=values)
    for end in (0, -1, 1):
        ends = frozenset((key, end) for key, value in values.items() if value.tolerance_percent)
        _blaming(file, values, lambda: design.build(Variation(ends=ends)))  # noqa: B023
    return design


def _parameters(amplifier: str) -> dict[Key, inspect.Parameter | None]:
    """Each value that a board with this amplifier has. A pin has no parameter."""
    part = AMPLIFIERS[amplifier]
    found: dict[Key, inspect.Parameter | None] = {}
    for name, parameter in inspect.signature(part).parameters.items():
        if name in NETWORKS:
            inner = inspect.signature(NETWORKS[name]).parameters
            found |= {(name, each): inner[each] for each in inner}
        elif name not in ("corner", "seed"):
            found[(name,) if name == "temperature_c" else ("components", name)] = parameter
    driven = [pin.lstrip("~") for pin in part.ROLES.values()]
    found |= {("supplies", pin): None for pin in part.PINS if pin.endswith("_v")}
    return found | {("pins", pin): None for pin in part.PINS if pin not in driven}


def _assumed_values(
    design: BoardDesign, parameters: dict[Key, inspect.Parameter | None]
) -> dict[Key, Any]:
    """Those of the board that the whole drive has at this rate."""
    part = amplifier_for(design.amplifier, code=design.code, rate_kbps=design.rate_kbps)
    chosen = part.components_for(design.highest_hz)
    values = {}
    for key, parameter in parameters.items():
        if key[0] in NETWORKS:
            values[key] = getattr(chosen[key[0]], key[-1])
        else:
            values[key] = (
                chosen.get(key[-1], parameter.default) if parameter else part.pins[key[-1]]
            )
    return values


def _value(
    file: LocatedToml, key: Key, parameter: inspect.Parameter | None, assumed: Any
) -> BoardValue:
    kind = "supplies" if key[0] == "supplies" else _KIND_OF_UNIT.get(key[-1].rpartition("_")[2])
    usual_percent = _tolerance_percent(file, kind) if kind else 0.0
    if file.get(key) is None:
        # Mixed with the file's values, those of our own network would describe nobody's board.
        if key[0] in NETWORKS and parameter and file.get(key[:1]):
            if parameter.default is parameter.empty:
                raise file.error(key[:1], f"[{key[0]}] lacks {key[-1]}")
            assumed = parameter.default
        return BoardValue(assumed, usual_percent if kind == "supplies" else 0.0)
    line = file.line(key)
    with file.value_of(key) as typed:
        if parameter is None and kind is None:
            if (level := {"low": 0, "high": 1}.get(str(typed).lower(), typed)) not in (0, 1):
                raise InputError('is not 0, 1, "low" or "high"')
            return BoardValue(int(level), line=line)
        if parameter and parameter.annotation is bool:
            if not isinstance(typed, bool):
                raise InputError("is not true or false")
            return BoardValue(typed, line=line)
        optional = parameter and type(None) in get_args(parameter.annotation)
        if optional and str(typed).strip().lower() in _NOT_FITTED:
            return BoardValue(None, line=line)
        nominal, own_percent = parse_value(key[-1], typed)
    return BoardValue(nominal, usual_percent if own_percent is None else own_percent, line)


def _tolerance_percent(file: LocatedToml, kind: str) -> float:
    with file.value_of(("tolerances", kind)) as typed:
        return _TOLERANCES_PERCENT[kind] if typed is None else parse_percent(typed)


def _medium(file: LocatedToml, known: Collection[Key]) -> Medium:
    if not isinstance(file.get(("medium",)), dict):
        return PRESETS[_choice(file, ("medium",), PRESETS)]
    file.require_known(("medium",), known)
    if file.get(("medium", "preset")) is None:
        raise file.error(("medium",), f"[medium] lacks preset, one of {', '.join(PRESETS)}")
    preset = PRESETS[_choice(file, ("medium", "preset"), PRESETS)]
    keys: list[Key] = [("medium", name) for name in _MEDIUM_KEYS]
    changes: dict[str, Any] = {key[1]: _number(file, key, getattr(preset, key[1])) for key in keys}
    return _blaming(file, keys, lambda: replace(preset, **changes))


def _inner_from_cylinder(file: LocatedToml, medium: Medium) -> int:
    with file.value_of(("inner_from_cylinder",)) as typed:
        if typed is None:
            return round(_INNER_SHARE * medium.cylinders)
        if not re.fullmatch("[0-9]{1,3}", str(typed)) or int(typed) > medium.cylinders:
            raise InputError(f"is not a whole number from 0 to {medium.cylinders}")
        return int(typed)


def _choice(file: LocatedToml, key: Key, choices: Collection[str], default: str = "") -> str:
    """Case, spaces and hyphens do not matter, so "SSI 34P570" will do."""
    with file.value_of(key) as typed:
        text = default if typed is None else str(typed)
        for choice in choices:
            if choice.replace("-", "") == re.sub(r"[\s_-]", "", text.lower()):
                return choice
        raise InputError(f"is not one of {', '.join(choices)}")


def _number(file: LocatedToml, key: Key, default: float) -> float:
    with file.value_of(key) as typed:
        value, percent = (default, None) if typed is None else parse_value(key[-1], typed)
        if percent is not None:
            raise InputError("cannot have a tolerance")
        return value


def _blaming(file: LocatedToml, keys: Collection[Key], build: Callable[[], Any]) -> Any:
    """A model's refusal starts with a keyword. The file's most similar key gets the blame."""
    try:
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            return build()
    except InputError as error:
        given = {key[-1]: key for key in keys if file.get(key) is not None}
        similar = difflib.get_close_matches(str(error).split()[0], given, 1)
        raise file.error(given[similar[0]] if similar else (), str(error)) from error
