"""Testbenches, reports and the command line, on top of the RTL and `fluxmodels`."""
