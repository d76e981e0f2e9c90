"""The HA16642 model against its datasheet."""

from fluxbench.runner.case import Part

PART = Part("ha16642", "HA16642 amplifier", rank=1)
