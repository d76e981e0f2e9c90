"""The read section without its pins, with the settings that only `fluxbench decode` uses."""
