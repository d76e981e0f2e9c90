"""The Am9582 against its datasheet. Cases touch pins only, so they also run on a netlist."""

from fluxbench.runner.case import Part

PART = Part("am9582", "Am9582 data separator")
