"""The loop by itself, with the inputs that the Am9582 ties off."""
