"""`make synth`: size and speed on an iCE40 HX, and some of the benches on the netlists."""
