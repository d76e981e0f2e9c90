"""Makes this folder win over the `examples` package that python-constraint installs."""
