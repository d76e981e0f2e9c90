"""`make package`: the wheel, an install from git and the FuseSoC cores, used as a stranger would."""
