"""Formats that are known but not read, so that the refusal can say what the file is."""

import re
from typing import NamedTuple

from fluxmodels.errors import InputError
from fluxmodels.files.input_file import InputFile

_CONVERT = "convert it to SCP or HFE first"
_UNPACK = "unpack it first"
_NO_FLUX = "it holds sectors and no flux"


class UnreadFormat(NamedTuple):
    """`signature` is a regular expression for the file's first bytes."""

    title: str
    signature: bytes
    advice: str = _CONVERT


UNREAD_FORMATS = (
    # A protocol buffer whose first field is the number 0x466C7578. Older files are databases.
    UnreadFormat("a FluxEngine file", rb"\x08\xf8\xea\xb1\xb3\x04"),
    UnreadFormat("an SQLite database, as old FluxEngine files are", rb"SQLite format 3\0"),
    UnreadFormat("a MAME MFI image", rb"(MAME|MESS)FLOPPYIMAGE\0"),
    UnreadFormat("an Applesauce A2R capture", rb"A2R[1-9]\xff\n\r\n"),
    UnreadFormat("an 86Box 86F image", rb"(86BF|86bf).[\0-\x08]"),
    UnreadFormat("an IPF or CT Raw image", rb"CAPS\0\0\0\x0c"),
    UnreadFormat("an IMD image", rb"IMD [ 0-9]\.[0-9]", _NO_FLUX),
    UnreadFormat("a DSK image", rb"MV - CPC|EXTENDED CPC DSK", _NO_FLUX),
    UnreadFormat("a 7-Zip archive", rb"7z\xbc\xaf\x27\x1c", _UNPACK),
    UnreadFormat("a RAR archive", rb"Rar!\x1a\x07", _UNPACK),
    UnreadFormat("an xz file", rb"\xfd7zXZ\0", _UNPACK),
    UnreadFormat("a bzip2 file", rb"BZh[1-9]1AY&SY", _UNPACK),
    UnreadFormat("a tar archive", rb"(?!PK\x03\x04|\x1f\x8b).{257}ustar(\0|  \0)", _UNPACK),
)


def refuse_unread_format(source: InputFile) -> None:
    for each in UNREAD_FORMATS:
        if re.match(each.signature, source.head, re.DOTALL):
            raise InputError(f"it is {each.title}, which is not read as a capture; {each.advice}")
    if _is_dsview(source):
        raise InputError("it is a DSView session, which is not read; export it as VCD or CSV")


def _is_dsview(source: InputFile) -> bool:
    """A zip archive with a header, and a folder of blocks for each channel."""
    names = [member.filename for member in source.zip.members] if source.is_zip else []
    return "header" in names and any(re.match(r"[LOA]-[0-9]+/|data$|session$", n) for n in names)
