"""The TOML file that describes a separator and the conditions to measure it at."""

import difflib
import os
from pathlib import Path
from typing import Any

from fluxbench.margin.conditions import Conditions
from fluxbench.margin.separator import ROLES, Separator
from fluxmodels.errors import InputError
from fluxmodels.toml_file import read_toml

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


def load_separator(path: str | os.PathLike[str]) -> tuple[Separator, Conditions]:
    """Sources are relative to the file."""
    separator, conditions = read_settings(Path(path))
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
