"""`make synth`: size and speed on an iCE40 HX, and some tests on the netlists."""
