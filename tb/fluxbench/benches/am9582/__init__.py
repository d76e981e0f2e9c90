"""The Am9582 against its datasheet. Cases touch pins only, so they also run on a netlist."""
