"""Functional coverage through cocotb-coverage: a part's plan, joined to the hits of a run.

The plan is every `Cover` in the module benches/<part>/coverage.py.
"""

import importlib
import importlib.util
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from cocotb_coverage.coverage import CoverCross, CoverPoint, coverage_db, coverage_section

from fluxbench.runner.result import Result
from fluxbench.runner.run import Run


class Cover:
    """A cover point over one list of values, or the cross of several.

    A bin's name is its values joined by `joint`. `impossible` lists the combinations that have no
    bin, with None for any value. `excluded` gives, by bin name, why a bin may stay empty.
    """

    def __init__(
        self,
        name: str,
        *axes: Iterable[Hashable],
        joint: str = " ",
        impossible: Collection[tuple[Hashable, ...]] = (),
        excluded: Mapping[str, str] | None = None,
    ) -> None:
        self.name = name
        self.excluded = excluded or {}
        self._joint = joint
        self._axes = len(axes)
        # The library has one database for all parts, and would merge two items of the same name.
        group = f"group{len(coverage_db)}"
        names = [f"{group}.axis{number}" for number in range(len(axes))]
        points = [
            CoverPoint(names[number], xf=_picker(number), bins=list(values))
            for number, values in enumerate(axes)
        ]
        self._cross = CoverCross(f"{group}.cross", items=names, ign_bins=list(impossible))
        self._sample = coverage_section(*points, self._cross)(lambda values: None)
        if unknown := set(self.excluded) - set(self.bins):
            raise ValueError(f"the cover point {name} has no bin {min(unknown)} to exclude")

    @property
    def bins(self) -> list[str]:
        return [self._label(values) for values in self._cross.detailed_coverage]

    def sample(self, run: Run, *values: Hashable) -> None:
        """Give a value for each list. As in SystemVerilog, values that have no bin are ignored."""
        if len(values) != self._axes:
            raise TypeError(f"the cover point {self.name} takes {self._axes} values, not {values}")
        self._sample(values)
        for hit in self._cross.new_hits:
            run.cover(self.name, self._label(hit))

    def _label(self, values: tuple[Hashable, ...]) -> str:
        return self._joint.join(map(str, values))


def _picker(number: int) -> Callable[[Sequence[Hashable]], Hashable]:
    """The library inspects its signature, which Python 3.11 cannot do for an `itemgetter`."""
    return lambda values: values[number]


@dataclass(frozen=True)
class Bin:
    """`excluded` is the reason why the bin may stay empty. `due` is set if every case has run."""

    part: str
    point: str
    name: str
    excluded: str
    hits: int
    due: bool

    @property
    def status(self) -> str:
        if self.hits:
            return "pass"
        if self.excluded:
            return "excluded"
        return "fail" if self.due else "not-run"


def count_bins(part: str, package: str, results: Sequence[Result], *, due: bool) -> list[Bin]:
    passed = [result.coverage for result in results if not result.problems]
    return [
        Bin(part, point, name, why, sum(hits.get(point, {}).get(name, 0) for hits in passed), due)
        for point, name, why in _plan(package)
    ]


def _plan(package: str) -> list[tuple[str, str, str]]:
    if importlib.util.find_spec(f"{package}.coverage") is None:
        return []
    declared = vars(importlib.import_module(f"{package}.coverage")).values()
    covers = [cover for cover in declared if isinstance(cover, Cover)]
    return [(c.name, name, c.excluded.get(name, "")) for c in covers for name in c.bins]
