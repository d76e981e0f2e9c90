"""Both chips, the mechanism, an amplifier and the disk as one drive, with a host to work it."""
