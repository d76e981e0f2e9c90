"""`fluxbench channel`: how well a read/write board works, and which ratings it breaks."""
