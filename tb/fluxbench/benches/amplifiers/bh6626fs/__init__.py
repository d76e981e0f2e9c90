"""The BH6626FS model against its datasheet."""

from fluxbench.runner.case import Part

PART = Part("bh6626fs", "BH6626FS amplifier", rank=1)
