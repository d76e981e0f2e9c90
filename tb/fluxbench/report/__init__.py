"""Pages, plots and terminal text, for every command."""
