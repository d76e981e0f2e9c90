"""`make package`: the wheel, an install from git and the FuseSoC cores, each put to use."""
