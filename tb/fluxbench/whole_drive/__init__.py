"""The whole drive: both digital chips, the mechanism, an amplifier and the disk, with a host."""
