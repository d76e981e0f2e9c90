"""cocotb drivers and monitors that the benches share."""
