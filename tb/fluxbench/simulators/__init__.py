"""Finds, builds, caches and runs Icarus and Verilator, for every command and testbench."""
