"""cocotb drivers and monitors that the testbenches share."""
