"""The SSI 34P570 model against its datasheet."""
