"""The whole drive under pyuvm. docs/drive.md has the map."""
