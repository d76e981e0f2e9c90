"""The SSI 34P570 model against its datasheet."""

from fluxbench.runner.case import Part

PART = Part("ssi34p570", "SSI 34P570 amplifier", rank=1)
