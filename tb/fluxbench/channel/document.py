"""The results as JSON. The table and the page are made from the same document."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from fluxbench.channel.design import Key, Variation, keyword_of
from fluxbench.channel.measurement import RESPONSE_HZ, MeasuredTrack, ZoneMeasurement
from fluxbench.channel.spread import Spread

Json = dict[str, Any]


def to_document(spread: Spread) -> Json:
    design, nominal = spread.design, spread.nominal
    names = dict.fromkeys(name for unit in spread.units for name in unit.ratings)
    # No board fails by a signal that is only as large as we assumed.
    unsure = frozenset() if design.signal_given else nominal.swing_rows
    checked = [_rating(spread, name) for name in names]
    ratings = [rating for rating in checked if rating["row"] not in unsure]
    tracks = [_track(spread, track) for track in nominal.tracks]
    worst = min(spread.units, key=lambda unit: unit.margin_percent)
    return {
        "format": 1,
        "amplifier": design.amplifier,
        "medium": design.medium.name,
        "code": str(design.code),
        "rate_kbps": design.rate_kbps,
        "precompensation_ns": design.precompensation_ns,
        "passed": all(t["reads"] for t in tracks) and not any(r["broken"] for r in ratings),
        "units_tried": len(spread.units),
        "worst_margin_percent": _rounded(worst.margin_percent),
        "worst_margin_at": _conditions(spread, worst.variation, design.values),
        "values": [
            {
                "key": ".".join(key),
                "value": value.nominal,
                "tolerance_percent": value.tolerance_percent,
                "line": value.line,
            }
            for key, value in design.values.items()
        ],
        "gain_unit": next(iter(nominal.zones.values())).gain_unit,
        "signal_hz": [design.lowest_hz, design.highest_hz],
        "response": [point for zone in nominal.zones for point in _response(spread, zone)],
        "write": [_write(spread, zone) for zone in nominal.zones],
        "tracks": tracks,
        "ratings": ratings,
        "cautions": [rating for rating in checked if rating["row"] in unsure and rating["broken"]],
        "saturation_ma": design.medium.saturation_ma,
    }


def _response(spread: Spread, zone: str) -> list[Json]:
    design = spread.design
    marked_hz = [design.lowest_hz, design.highest_hz, 3 * design.highest_hz]
    frequencies_hz = np.union1d(RESPONSE_HZ.round(), marked_hz)
    zones = [unit.zones[zone] for unit in spread.units]
    gains_db = np.array([each.gain_db(frequencies_hz) for each in zones])
    delays_ns = np.array([each.group_delay_ns(frequencies_hz) for each in zones])
    return [
        {
            "zone": zone,
            "frequency_hz": hz,
            "gain_db": _range(gains),
            "group_delay_ns": _range(delays),
        }
        for hz, gains, delays in zip(frequencies_hz.tolist(), gains_db.T, delays_ns.T, strict=True)
    ]


def _write(spread: Spread, zone: str) -> Json:
    figures: dict[str, Callable[[ZoneMeasurement], float | None]] = {
        "write_ma": lambda each: each.write_ma,
        "rise_ns": lambda each: each.reversal.rise_ns if each.reversal else None,
        "erase_ma": lambda each: each.erase_ma,
    }
    zones = [unit.zones[zone] for unit in spread.units]
    return {"zone": zone} | {name: _range(map(get, zones)) for name, get in figures.items()}


def _track(spread: Spread, track: MeasuredTrack) -> Json:
    timings = [unit.tracks[track] for unit in spread.units]
    return {
        **track._asdict(),
        "reads": all(timing.reads for timing in timings),
        "peak_shift_ns": _range(timing.peak_shift_ns for timing in timings),
        "margin_percent": _range(timing.margin_percent for timing in timings),
    }


def _rating(spread: Spread, name: tuple[str, str]) -> Json:
    units = [unit for unit in spread.units if name in unit.ratings]
    # A corner is named only if it makes a difference.
    worst = min(units, key=lambda u: (u.ratings[name].margin, u.variation.corner != "typical"))
    rating, nominal = worst.ratings[name], spread.nominal.ratings.get(name)
    values = spread.design.values
    lines = (value.line for key, value in values.items() if keyword_of(key) == rating.keyword)
    return {
        "row": rating.row,
        "what": rating.what,
        "unit": rating.unit,
        "low": _rounded(rating.low),
        "high": _rounded(rating.high),
        "nominal": _rounded(nominal.value) if nominal else None,
        "worst": _rounded(rating.value),
        "worst_at": _conditions(spread, worst.variation, spread.causes.get(name, values)),
        "broken": rating.broken,
        "line": next(filter(None, lines), None),
    }


def _conditions(spread: Spread, variation: Variation, keys: Iterable[Key]) -> Json:
    values, ends, wanted = spread.design.values, dict(variation.ends), set(keys)
    return {
        "corner": variation.corner,
        "deviations_percent": {
            ".".join(key): ends[key] * value.tolerance_percent
            for key, value in values.items()
            if key in ends and key in wanted
        },
    }


def _range(values: Iterable[float | None]) -> Json:
    """The first value is the nominal unit's. A unit that has no value is left out."""
    nominal, *others = values
    known = [value for value in (nominal, *others) if value is not None]
    ends = {"nominal": nominal, "min": min(known, default=None), "max": max(known, default=None)}
    return {name: _rounded(value) for name, value in ends.items()}


def _rounded(value: float | None) -> float | None:
    return float(f"{value:.6g}") if value is not None and math.isfinite(value) else None
