"""Runs the benches, a process a case, and joins what they saw to the datasheet tables."""
