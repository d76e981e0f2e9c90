"""What was measured on one separator."""

from dataclasses import asdict, dataclass
from typing import Any

from fluxbench.margin.conditions import Conditions
from fluxbench.margin.measurements import ErrorRate, LockTime, Point


@dataclass(frozen=True, kw_only=True)
class Report:
    """`capture_range_percent` is the slowest and fastest speed error read, or None for none."""

    top: str
    simulator: str
    conditions: Conditions
    pulse_ns: float
    notes: tuple[str, ...]
    points: tuple[Point, ...]
    capture_range_percent: tuple[float, float] | None = None
    lock_times: tuple[LockTime, ...] = ()
    error_rates: tuple[ErrorRate, ...] = ()

    @property
    def worst_margin_percent(self) -> float:
        return min(point.margin_percent for point in self.points)

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = {
            "format": 1,
            **asdict(self),
            "worst_margin_percent": self.worst_margin_percent,
        }
        document["conditions"]["code"] = self.conditions.code.value
        return document
