"""The whole drive under pyuvm. docs/whole-drive.md describes the testbench."""

from fluxbench.runner.case import Part

PART = Part("drive", "Whole drive", rank=2)
