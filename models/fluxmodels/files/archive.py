"""The content of zip and gzip files, read in bounded pieces, also when the file is cut."""

import gzip
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from fluxmodels.errors import InputError
from fluxmodels.files.limits import MAX_FOLDER_ENTRIES, MAX_UNPACKED_BYTES, require_within

SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
GZIP_SIGNATURE = b"\x1f\x8b\x08"
# Signature, flags, method, CRC, packed size, size, length of the name, length of the extras.
LOCAL_HEADER = struct.Struct("<4s2x2H4x3I2H")
ENCRYPTED, SIZES_FOLLOW = 0x01, 0x08
PIECE_BYTES = 1 << 20

Member = zipfile.ZipInfo
ZIP_IS_CUT = "the zip archive is cut"


class CutError(InputError):
    """The packed file ends early. The pieces that came before this error are sound."""


class ZipListing(NamedTuple):
    """If the directory is lost, `members` are those before the damage, and the one at it."""

    members: list[Member]
    has_directory: bool


def list_members(path: Path) -> ZipListing:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError):
        with path.open("rb") as file:
            return ZipListing(list(_walk(file)), has_directory=False)
    unpacked_bytes = sum(member.file_size for member in members)
    require_within("unpacked, the archive", unpacked_bytes, MAX_UNPACKED_BYTES, "bytes")
    return ZipListing(members, has_directory=True)


def is_macos_metadata(name: str) -> bool:
    return "__MACOSX/" in name or name.rpartition("/")[2].startswith("._")


def gzip_pieces(path: Path, limit_bytes: int) -> Iterator[bytes]:
    """A gzip file does not state its size, so the limit is checked as it unpacks."""
    size = 0
    try:
        with gzip.open(path) as content:
            while piece := content.read1(PIECE_BYTES):
                size += len(piece)
                require_within("unpacked, the file", size, limit_bytes, "bytes or more")
                yield piece
    except EOFError:
        raise CutError("the gzip file is cut") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise InputError("the gzip file is damaged") from error


def read_member(path: Path, member: Member, limit_bytes: int) -> bytes:
    require_within("unpacked, the file", member.file_size, limit_bytes, "bytes")
    return b"".join(member_pieces(path, member))


def member_pieces(path: Path, member: Member, piece_bytes: int = PIECE_BYTES) -> Iterator[bytes]:
    """The member's content, never more than its stated size, checked against its CRC.

    The member is found by its offset, so no directory is read again for each track.
    """
    if member.flag_bits & ENCRYPTED:
        raise InputError("the zip archive has a password; unpack it first")
    # Python unpacks the other methods with no bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("the zip archive is not packed with deflate; unpack it first")
    with path.open("rb") as file:
        file.seek(min(max(member.header_offset, 0), path.stat().st_size))
        if _read_local_header(file) is None:
            raise zipfile.BadZipFile("a member has no header")
        size = 0
        with zipfile.ZipExtFile(file, "r", member) as content, suppress(EOFError):
            while piece := content.read1(piece_bytes):
                size += len(piece)
                yield piece
    if size != member.file_size:
        raise CutError(ZIP_IS_CUT)


def _read_local_header(file: BinaryIO) -> Member | None:
    offset, header = file.tell(), file.read(LOCAL_HEADER.size)
    if len(header) < LOCAL_HEADER.size or not header.startswith(SIGNATURES[0]):
        return None
    _, flags, method, crc, packed_bytes, size, name_bytes, extra_bytes = LOCAL_HEADER.unpack(header)
    member = Member(file.read(name_bytes).decode(errors="replace"))
    file.seek(extra_bytes, 1)
    member.header_offset, member.flag_bits, member.compress_type = offset, flags, method
    member.CRC, member.compress_size, member.file_size = crc, packed_bytes, size
    return member


def _walk(file: BinaryIO) -> Iterator[Member]:
    budget_bytes = MAX_UNPACKED_BYTES
    for _ in range(MAX_FOLDER_ENTRIES):
        member = _read_local_header(file)
        if member is None:
            return
        if member.flag_bits & SIZES_FOLLOW and member.compress_type == zipfile.ZIP_DEFLATED:
            _measure(file, member, budget_bytes)
        else:
            file.seek(member.compress_size, 1)
        budget_bytes -= member.file_size
        if budget_bytes < 0:
            return
        yield member


def _measure(file: BinaryIO, member: Member, budget_bytes: int) -> None:
    """Unpack a member to find its end, and take its CRC from the record that follows it."""
    start, inflater = file.tell(), zlib.decompressobj(-zlib.MAX_WBITS)
    member.file_size = 0
    try:
        while not inflater.eof and member.file_size <= budget_bytes and (packed := file.read(4096)):
            member.file_size += len(inflater.decompress(packed))
    except zlib.error:
        file.seek(0, 2)
    end = file.tell() - len(inflater.unused_data)
    member.compress_size = end - start
    if not inflater.eof:
        # It has no CRC, and is longer than what is left of it.
        del member.CRC
        member.file_size += 1
        return
    file.seek(end)
    record = file.read(16)
    crc_at = 4 if record.startswith(b"PK\x07\x08") else 0
    member.CRC = int.from_bytes(record[crc_at : crc_at + 4], "little")
    file.seek(end + crc_at + 12)
