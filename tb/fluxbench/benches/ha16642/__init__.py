"""The HA16642 model against its datasheet."""
