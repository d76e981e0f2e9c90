"""The file or folder that a reader is given, with enough of its content to recognize it by."""

from functools import cached_property
from pathlib import Path

from fluxmodels.errors import InputError
from fluxmodels.files import archive
from fluxmodels.files.limits import MAX_FILE_BYTES, require_within
from fluxmodels.files.text import text_encoding
from fluxmodels.files.units import AnalyserSettings

SAMPLE_BYTES = 4096


class InputFile:
    """`head` and `tail` are its first and last bytes. `encoding` is empty unless it is text."""

    def __init__(self, path: Path, settings: AnalyserSettings) -> None:
        self.path, self.settings, self.size = path, settings, path.stat().st_size
        self.head = self.tail = b""
        if path.is_file():
            require_within("the file", self.size, MAX_FILE_BYTES, "bytes")
            with path.open("rb") as file:
                self.head = file.read(SAMPLE_BYTES)
                file.seek(max(self.size - SAMPLE_BYTES, 0))
                self.tail = file.read()
        elif not path.is_dir():
            raise InputError("not an ordinary file; save the capture to one first")
        self.is_zip = self.head.startswith(archive.SIGNATURES)
        self.is_gzip = self.head.startswith(archive.GZIP_SIGNATURE)
        self.encoding = "" if self.is_zip or self.is_gzip else text_encoding(self.head) or ""

    @cached_property
    def zip(self) -> archive.ZipListing:
        return archive.list_members(self.path)
