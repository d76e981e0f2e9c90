"""`make cdc`: every clock-domain crossing in the Yosys netlist. docs/synthesis.md has the rules."""
