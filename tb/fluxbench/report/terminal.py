"""Text for a terminal."""


def printable(text: str) -> str:
    """With ? for each control character but a line end, so that no file can steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text)
