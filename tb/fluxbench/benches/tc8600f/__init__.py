"""Measures the TC8600F at its pins, at the true clock and the true times."""
