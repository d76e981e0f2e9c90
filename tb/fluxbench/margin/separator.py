"""A user's description of a separator, and the TOML file that holds one."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fluxbench.margin.conditions import Conditions
from fluxmodels.errors import InputError, require_positive
from fluxmodels.toml_file import read_toml

ROLES = ("clock", "reset", "flux", "gate", "window", "pulse", "strobe", "bit")
_NAME = r"[A-Za-z_][\w$]*"
_LITERAL = r"""-?\d[\d_]*(\.\d+)?([eE][-+]?\d+)?|\d*'[sS]?[bodhBODH][\da-fA-F_]+|"[ !#-\[\]-~]*\""""
_SEPARATOR_KEYS = {
    "sources": list,
    "top": str,
    "ports": dict,
    "tie": dict,
    "parameters": dict,
    "defines": list,
    "pulse_ns": float,
}
_CONDITION_KEYS = {
    "rate_kbps": float,
    "code": str,
    "clock_mhz": float,
    "wobble_percent": float,
    "step_percent": float,
    "exhaustive": bool,
}
_KINDS = {
    list: "a list of strings",
    str: "a string",
    dict: "a table",
    float: "a number",
    bool: "true or false",
}


@dataclass(frozen=True, kw_only=True)
class Separator:
    """With no `sources` it is `am9582`. What is left out is guessed.

    `ports` gives a role its port, with a leading ! for active low. The values of `tie` and
    `parameters` are numbers or Verilog literals. `pulse_ns` is the width of a flux pulse.
    """

    sources: tuple[Path, ...] = ()
    top: str | None = None
    ports: Mapping[str, str] = field(default_factory=dict)
    tie: Mapping[str, int | str] = field(default_factory=dict)
    parameters: Mapping[str, int | float | str] = field(default_factory=dict)
    defines: tuple[str, ...] = ()
    pulse_ns: float | None = None

    def __post_init__(self) -> None:
        for role, port in self.ports.items():
            if role not in ROLES:
                raise InputError(f"{role} is not a port's role; they are {', '.join(ROLES)}")
            if not isinstance(port, str):
                raise InputError(f"the {role} port must be a name in quotes, not {port}")
        defined = (define.partition("=")[0] for define in self.defines)
        for name in (*self.parameters, *defined, *([self.top] if self.top else [])):
            if not re.fullmatch(_NAME, name):
                raise InputError(f"{name!r} is not a Verilog name")
        literals(self.tie)
        literals(self.parameters)
        if self.pulse_ns is not None:
            require_positive("the pulse width in ns", self.pulse_ns)


def literals(values: Mapping[str, int | float | str]) -> dict[str, str]:
    """Each value as Verilog spells it. A bare word is a string."""
    spelt = {}
    for name, value in values.items():
        text = str(int(value) if isinstance(value, bool) else value).strip()
        text = re.sub(r"^0[xX]", "'h", text)
        spelt[name] = f'"{text}"' if re.fullmatch(_NAME, text) else text
        if not re.fullmatch(_LITERAL, spelt[name]):
            raise InputError(f"{name} is {value!r}, which is not a number or a Verilog literal")
    return spelt


def load_separator(path: Path) -> tuple[Separator, Conditions]:
    """Sources are relative to the file."""
    separator, conditions = read_settings(path)
    return Separator(**separator), Conditions(**conditions)


def read_settings(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The checked keywords for a Separator and for its Conditions, for flags to override."""
    table = read_toml(path)
    try:
        if isinstance(table.get("sources"), str):
            table["sources"] = [table["sources"]]
        for key, value in table.items():
            _check_key(key, value)
        separator = {key: table[key] for key in _SEPARATOR_KEYS if key in table}
        names = (name.replace("\\", "/") for name in table.get("sources", ()))
        separator["sources"] = tuple(path.parent / name for name in names)
        separator["defines"] = tuple(table.get("defines", ()))
        conditions = {key: table[key] for key in _CONDITION_KEYS if key in table}
        if "code" in conditions:
            conditions["code"] = conditions["code"].lower()
        Separator(**separator), Conditions(**conditions)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    if not table:
        raise InputError(f"{path}: holds no settings")
    return separator, conditions


def _check_key(key: str, value: object) -> None:
    keys = _SEPARATOR_KEYS | _CONDITION_KEYS
    if key in ROLES:
        raise InputError(f"{key} belongs under [ports]")
    if key not in keys:
        near = difflib.get_close_matches(key, keys, 1)
        hint = f"did you mean {near[0]}?" if near else f"the keys are {', '.join(keys)}"
        raise InputError(f"unknown key {key}; {hint}")
    kind = float if type(value) is int else type(value)
    strings = not isinstance(value, list) or all(isinstance(item, str) for item in value)
    if kind is not keys[key] or not strings:
        raise InputError(f"{key} must be {_KINDS[keys[key]]}")
