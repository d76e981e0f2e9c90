"""Finds the cases, and picks those that a command line or a CI shard asks for."""

import difflib
import importlib
import pkgutil
import re
from collections.abc import Sequence
from functools import cache, cached_property
from types import ModuleType

from fluxbench.runner.case import Case, Family, Part
from fluxbench.runner.datasheet import Row, rows_of
from fluxmodels.errors import InputError


class Catalogue:
    """The parts below one package. A part's modules are imported only when it is asked for."""

    def __init__(self, package: str) -> None:
        self._package = package

    @cached_property
    def _packages(self) -> dict[str, ModuleType]:
        root = importlib.import_module(self._package)
        below = pkgutil.walk_packages(root.__path__, f"{self._package}.")
        modules = (importlib.import_module(found.name) for found in below if found.ispkg)
        declared = [module for module in modules if hasattr(module, "PART")]
        declared.sort(key=lambda module: (module.PART.rank, module.PART.name))
        return {module.PART.name: module for module in declared}

    @property
    def parts(self) -> dict[str, Part]:
        return {name: module.PART for name, module in self._packages.items()}

    @property
    def rows(self) -> dict[str, Row]:
        return {row.id: row for part in self.parts for row in rows_of(self.package(part)).values()}

    def package(self, part: str) -> str:
        return self._packages[part].__name__

    def cases_of(self, part: str) -> tuple[Case, ...]:
        return _cases_below(self._packages[part])

    def select(self, words: Sequence[str], *, regression: bool) -> list[Case]:
        """The cases for parts, row ids or case names (all parts if none), the longest first."""
        if words:
            found = [case for word in words for case in self._match(word, regression)]
        else:
            every = (case for part in self.parts for case in self.cases_of(part))
            found = [case for case in every if regression or not case.regression]
        chosen = {case.name: case for case in found}
        return sorted(chosen.values(), key=lambda case: (-case.cost_s, case.name))

    def _match(self, word: str, regression: bool) -> list[Case]:
        first, dot, _ = word.lower().partition(".")
        folders = {self.package(name).rpartition(".")[2]: name for name in self.parts}
        part = folders.get(first, first)
        if part not in self.parts:
            raise InputError(f"{word}: unknown part; the parts are {', '.join(self.parts)}")
        cases = self.cases_of(part)
        if not dot:
            # A part with nothing but long cases runs those, because it was asked for by name.
            return [case for case in cases if regression or not case.regression] or list(cases)
        row = self.rows.get(word)
        found = [c for c in cases if word in (c.name, c.family) or (row and row.names(c))]
        if found:
            return found
        if row is not None:
            raise InputError(f"{word}: no case checks this row. {row.reason}".strip())
        near = difflib.get_close_matches(word, [*self.rows, *(case.name for case in cases)], 1)
        hint = f"; did you mean {near[0]}?" if near else ""
        raise InputError(f"{word}: unknown row id or case{hint}")


def cases_in(module: ModuleType) -> list[Case]:
    families = [value for value in vars(module).values() if isinstance(value, Family)]
    return [case for family in families for case in family.cases]


@cache
def _cases_below(package: ModuleType) -> tuple[Case, ...]:
    found = {
        case.name: case
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
        for case in cases_in(importlib.import_module(module.name))
    }
    return tuple(found.values())


def parse_shard(text: str) -> slice:
    """`K/N` as the slice of a list that machine K of N takes."""
    match = re.fullmatch(r"(\d+)/(\d+)", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(f"shard {text}: give K/N with K from 1 to N, such as 2/4")
    return slice(int(match[1]) - 1, None, int(match[2]))
