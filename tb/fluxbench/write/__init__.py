"""`fluxbench write`: a sector image, recorded on the simulated drive and captured back."""
