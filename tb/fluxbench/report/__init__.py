"""Pages and plots, for every command that makes one."""
