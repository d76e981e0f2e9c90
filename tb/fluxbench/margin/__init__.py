"""Measures a data separator at its ports: window margin, capture range, lock time, error rate."""

from fluxbench.margin.conditions import Conditions
from fluxbench.margin.measurements import ErrorRate, LockTime, Point
from fluxbench.margin.report import Report
from fluxbench.margin.run import measure
from fluxbench.margin.separator import Separator
from fluxbench.margin.settings_file import load_separator

__all__ = [
    "Conditions",
    "ErrorRate",
    "LockTime",
    "Point",
    "Report",
    "Separator",
    "load_separator",
    "measure",
]
