"""The read section without its pins, with the settings that only `fluxbench decode` uses."""

from fluxbench.runner.case import Part

PART = Part("reader", "Read section, as decode uses it", rank=3)
