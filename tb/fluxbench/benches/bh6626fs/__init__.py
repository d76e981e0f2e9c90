"""The BH6626FS model against its datasheet."""
