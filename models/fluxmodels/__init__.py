"""Codes, track layouts, flux files and the physical parts of a drive. Needs no simulator."""
