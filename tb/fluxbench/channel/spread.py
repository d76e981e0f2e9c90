"""Searches the corners and tolerances for the units that are furthest from the nominal one.

Each value is moved alone, to learn which way it moves each result. Then, for each result, all
values are put at the ends of their ranges that make it worst, at each of the chip's corners.
"""

import math
from dataclasses import dataclass

import numpy as np

from fluxbench.channel.design import BoardDesign, Key, Variation
from fluxbench.channel.measurement import UnitMeasurement, measure_unit
from fluxmodels.amplifiers import CORNERS

Ends = dict[Key, int]


@dataclass(frozen=True)
class Spread:
    """`units` starts with the nominal one. `causes` has the values that bear on each rating."""

    design: BoardDesign
    units: list[UnitMeasurement]
    causes: dict[tuple[str, str], set[Key]]

    @property
    def nominal(self) -> UnitMeasurement:
        return self.units[0]


def measure_spread(design: BoardDesign) -> Spread:
    keys = [key for key, value in design.values.items() if value.tolerance_percent]
    nominal = measure_unit(design, Variation())
    raised = {key: measure_unit(design, Variation(ends=frozenset([(key, 1)]))) for key in keys}
    results = _results(design, nominal)
    lowering: dict[tuple[str, ...], Ends] = {name: {} for name in results}
    for key, unit in raised.items():
        for name, result in _results(design, unit).items():
            if name in results and not math.isclose(result, results[name], rel_tol=1e-6):
                lowering[name][key] = -1 if result > results[name] else 1
    # These two also meet a limit that gives no warning, such as a time-domain filter's.
    extremes = [dict.fromkeys(keys, -1), dict.fromkeys(keys, 1)]
    for ends in sorted(lowering.values(), key=len, reverse=True):
        _merge(extremes, ends)
    variations = [
        Variation(corner, frozenset(ends.items())) for ends in [{}, *extremes] for corner in CORNERS
    ]
    units = {unit.variation: unit for unit in (nominal, *raised.values())}
    for variation in variations:
        if variation not in units:
            units[variation] = measure_unit(design, variation)
    causes = {
        name: {key for side in ("low", "high") for key in lowering.get((*name, side), ())}
        for name in nominal.ratings
    }
    return Spread(design, list(units.values()), causes)


def _results(design: BoardDesign, unit: UnitMeasurement) -> dict[tuple[str, ...], float]:
    """The figures whose least values are wanted. One whose greatest is wanted is negated."""
    zone = next(iter(unit.zones.values()))
    both_ways = {
        "margin": unit.margin_percent,
        "gain": float(zone.gain_db(np.array(design.highest_hz))),
        "delay": float(zone.group_delay_ns(np.array(design.highest_hz))),
        "rise": zone.reversal.rise_ns if zone.reversal else 0.0,
        "write": zone.write_ma,
        "erase": zone.erase_ma,
    }
    results: dict[tuple[str, ...], float] = {}
    for figure, value in both_ways.items():
        results |= {(figure, "low"): value, (figure, "high"): -value}
    for name, rating in unit.ratings.items():
        results[(*name, "low")] = rating.value - rating.low
        results[(*name, "high")] = rating.high - rating.value
    return results


def _merge(extremes: list[Ends], ends: Ends) -> None:
    """One unit serves every result that does not want one of its values at the other end."""
    for extreme in extremes:
        if all(extreme.get(key, end) == end for key, end in ends.items()):
            extreme.update(ends)
            return
    extremes.append(dict(ends))
