"""Text files in any of the encodings that analysers and spreadsheets save, a block at a time."""

import codecs
from collections.abc import Iterator
from pathlib import Path

from fluxmodels.errors import InputError
from fluxmodels.files.limits import MAX_LINE_CHARS

BLOCK_CHARS = 1 << 19
# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def text_encoding(head: bytes) -> str | None:
    """The encoding of a file that starts with `head`, or None if it is not text.

    Numbers are ASCII in every code page, so a wrong guess among those can harm only a name.
    """
    for mark, encoding in MARKS.items():
        if head.startswith(mark):
            return encoding
    if b"\0" in head:
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.02 * len(head):
            return "utf-16-le" if odd > even else "utf-16-be"
        return None
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def text_blocks(path: Path, encoding: str, ends: str = "\n") -> Iterator[str]:
    """The text, with every kind of line end as \\n. Each block but the last stops at an `ends`."""
    with path.open(encoding=encoding, errors="replace") as file:
        carried = ""
        while piece := file.read(BLOCK_CHARS):
            text = carried + piece
            stop = max(map(text.rfind, ends)) + 1
            carried = text[stop:]
            if len(carried) > MAX_LINE_CHARS:
                raise InputError(
                    f"not a capture: it has a line of over {MAX_LINE_CHARS:,} characters"
                )
            if stop:
                yield text[:stop]
        if carried:
            yield carried
