"""Finds the cases, and picks those that a command line or a CI shard asks for."""

import difflib
import importlib
import pkgutil
import re
from collections.abc import Sequence
from functools import cache
from types import ModuleType

from fluxbench import benches
from fluxbench.sim.case import Case, Family
from fluxbench.sim.datasheet import all_rows
from fluxmodels.errors import InputError


def parts() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(benches.__path__) if module.ispkg]


def cases_in(module: ModuleType) -> list[Case]:
    families = [value for value in vars(module).values() if isinstance(value, Family)]
    return [case for family in families for case in family.cases]


@cache
def cases_of(part: str) -> tuple[Case, ...]:
    package = importlib.import_module(f"{benches.__name__}.{part}")
    found = {
        case.name: case
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
        for case in cases_in(importlib.import_module(module.name))
    }
    return tuple(found.values())


def select(words: Sequence[str], *, regression: bool) -> list[Case]:
    """The cases for parts, row ids or case names (all parts if none), the longest first."""
    chosen = {case.name: case for word in words or parts() for case in _match(word, regression)}
    return sorted(chosen.values(), key=lambda case: (-case.cost_s, case.name))


def parse_shard(text: str) -> slice:
    """`K/N` as the slice of a list that machine K of N takes."""
    match = re.fullmatch(r"(\d+)/(\d+)", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(f"shard {text}: give K/N with K from 1 to N, such as 2/4")
    return slice(int(match[1]) - 1, None, int(match[2]))


def _match(word: str, regression: bool) -> list[Case]:
    part = word.partition(".")[0].lower()
    if part not in parts():
        raise InputError(f"{word}: unknown part; the parts are {', '.join(parts())}")
    cases = cases_of(part)
    if word.lower() == part:
        return [case for case in cases if regression or not case.regression]
    row = all_rows().get(word)
    found = [c for c in cases if word in (c.name, c.family) or (row and row.names(c))]
    if found:
        return found
    if row is not None:
        raise InputError(f"{word}: no case checks this row. {row.reason}".strip())
    known = [*all_rows(), *(case.name for case in cases)]
    hint = "".join(f"; did you mean {near}?" for near in difflib.get_close_matches(word, known, 1))
    raise InputError(f"{word}: unknown row id or case{hint}")
