"""Measures the TC8600F at its pins, at the true clock and the true times."""

from fluxbench.runner.case import Part

PART = Part("tc8600f", "TC8600F mechanism controller")
