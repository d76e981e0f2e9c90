"""`make coverage`: line and toggle coverage of the RTL. docs/synthesis.md has the method."""

from ci.coverage.measure import measure_coverage

__all__ = ["measure_coverage"]
