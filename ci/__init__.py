"""Checks that need the checkout: benchmarks, synthesis, proofs and mutants."""
