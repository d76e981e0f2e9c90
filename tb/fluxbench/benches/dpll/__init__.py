"""The PLL by itself, with the inputs that the Am9582 ties off."""

from fluxbench.runner.case import Part

PART = Part("dpll", "Digital PLL", rank=3)
