"""A capture inside a zip or gzip file. Readers seek, so it is unpacked into a scratch folder."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from fluxmodels.errors import InputError
from fluxmodels.files import archive
from fluxmodels.files.capture import (
    Capture,
    Recording,
    Track,
    listing,
    naming,
    plain_text,
    unindexed_note,
)
from fluxmodels.files.formats import FLUX_SUFFIXES
from fluxmodels.files.input_file import InputFile
from fluxmodels.files.limits import MAX_UNPACKED_BYTES


class _Scratch:
    """Removed once no track refers to it. A copy in another process does not own it."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="fluxbench-unpacked-"))
        self.remove = weakref.finalize(self, _remove, self.folder, os.getpid())

    def __getstate__(self) -> dict[str, Path]:
        return {"folder": self.folder}


def _remove(folder: Path, owner_pid: int) -> None:
    if os.getpid() == owner_pid:
        shutil.rmtree(folder, ignore_errors=True)


def open_packed(source: InputFile, open_unpacked: Callable[[InputFile], Capture]) -> Capture:
    """What a cut file still unpacks to is read as a capture that is cut itself."""
    if source.is_gzip:
        name, pieces = source.path.stem, archive.gzip_pieces(source.path, MAX_UNPACKED_BYTES)
        subject = "unpacked"
    else:
        member = _capture_member(source.zip)
        name, pieces = member.filename, archive.member_pieces(source.path, member)
        subject = f"the zip archive holds no KryoFlux streams, but {listing([name])}"
        if _suffix(member) in FLUX_SUFFIXES:
            subject = listing([name])
    scratch = _Scratch()
    try:
        # The name in the archive is never used as a path.
        unpacked = scratch.folder / "capture"
        cut = _unpack(pieces, unpacked)
        with naming(f"{cut}; {subject}" if cut else subject):
            unpacked_file = InputFile(unpacked, source.settings)
            capture = open_unpacked(unpacked_file)
    except BaseException:
        scratch.remove()
        raise
    # Text has no end mark, so only the readers of the other formats find the cut for themselves.
    cut = cut if unpacked_file.encoding else None
    tracks = tuple(_outer_track(track, source.path, scratch, cut) for track in capture.tracks)
    notes = capture.notes | {"unpacked from": plain_text(name)}
    return Capture(source.path, capture.format, tracks, notes)


def _capture_member(content: archive.ZipListing) -> archive.Member:
    """The one member that is named as a capture, or failing that the largest."""
    files = [
        m for m in content.members if m.file_size and not archive.is_macos_metadata(m.filename)
    ]
    if not files:
        raise InputError(
            "the zip archive is empty" if content.has_directory else archive.ZIP_IS_CUT
        )
    largest = max(files, key=lambda member: member.file_size)
    # A CSV file beside something larger is a log or a list.
    suffixes = {*FLUX_SUFFIXES} - ({".csv"} - {_suffix(largest)})
    named = [member for member in files if _suffix(member) in suffixes]
    if len(named) > 1:
        names = listing(member.filename for member in named)
        raise InputError(f"the zip archive holds {len(named)} captures ({names}); unpack it first")
    return named[0] if named else largest


def _suffix(member: archive.Member) -> str:
    return PurePosixPath(member.filename.lower().removesuffix(".gz")).suffix


def _unpack(pieces: Iterator[bytes], path: Path) -> archive.CutError | None:
    with path.open("wb") as file:
        try:
            file.writelines(pieces)
        except archive.CutError as cut:
            return cut
    return None


def _outer_track(track: Track, path: Path, scratch: _Scratch, cut: InputError | None) -> Track:
    alternative = track.alternative and _outer_track(track.alternative, path, scratch, cut)
    read = partial(_read, track._read, scratch, cut)
    return replace(track, path=path, _read=read, alternative=alternative)


def _read(read: Callable[[], Recording], _held: _Scratch, cut: InputError | None) -> Recording:
    recording = read()
    return replace(recording, note=unindexed_note(cut, recording)) if cut else recording
