"""What the tests share."""

from fluxbench.runner.case import Part

PART = Part("support", "The cases of troubled_cases.py")
