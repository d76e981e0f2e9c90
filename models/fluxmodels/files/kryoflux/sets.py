"""Find the KryoFlux streams of one disk: beside one of them, in a folder or in a zip archive.

A set is the files of one folder that are named PREFIXcc.s.raw or .raw.gz, in any case.
"""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from fluxmodels.errors import InputError
from fluxmodels.files.archive import (
    GZIP_SIGNATURE,
    CutError,
    Member,
    ZipListing,
    gzip_pieces,
    is_macos_metadata,
    member_pieces,
)
from fluxmodels.files.capture import Capture, Recording, Track, listing, naming
from fluxmodels.files.input_file import InputFile
from fluxmodels.files.kryoflux.stream import is_stream, parse_stream, stream_notes
from fluxmodels.files.limits import MAX_FOLDER_ENTRIES, MAX_STREAM_BYTES, require_within

STREAM_NAME = re.compile(r"(.*?)([0-9]{1,2})\.([01])\.raw(?:\.gz)?", re.IGNORECASE | re.DOTALL)
NONE_FOUND = "holds no KryoFlux streams (files named like track00.0.raw)"

Place = tuple[int, int]
Source = Callable[[], Iterator[bytes]]


def is_kryoflux(source: InputFile) -> bool:
    if source.is_zip:
        return bool(_sets(member.filename.replace("\\", "/") for member in source.zip.members))
    if source.is_gzip:
        return bool(STREAM_NAME.fullmatch(source.path.name))
    return source.path.is_dir() or is_stream(source.head, source.tail)


def open_kryoflux(source: InputFile) -> Capture:
    if source.is_zip:
        return _open_archive(source.path, source.zip)
    return _open_folder(source.path) if source.path.is_dir() else _open_stream(source.path)


def _open_stream(path: Path) -> Capture:
    """The set that `path` belongs to. Under any other name a stream is track 0, side 0."""
    named = STREAM_NAME.fullmatch(path.name)
    if not named:
        return _capture(path, {(0, 0): partial(_read_file, path)})
    prefix = named[1]
    siblings = [
        (match[1] == prefix, name)
        for name in os.listdir(path.parent)  # noqa: PTH208 (names alone are wanted)
        if (match := STREAM_NAME.fullmatch(name)) and match[1].lower() == prefix.lower()
    ]
    # Where two files claim a track, the later wins: the same spelling, then the named file.
    names = [name for _, name in sorted(siblings)] + [path.name]
    return _capture(path, {_place(name): partial(_read_file, path.parent / name) for name in names})


def _open_folder(path: Path) -> Capture:
    names = _one_set(_names_under(path), "the folder", "name one file of the set to read")
    return _capture(path, {_place(name): partial(_read_file, path / name) for name in names})


def _open_archive(path: Path, archive: ZipListing) -> Capture:
    by_name = {member.filename.replace("\\", "/"): member for member in archive.members}
    names = _one_set(by_name, "the zip archive", "unpack it and name one file of the set to read")
    return _capture(
        path,
        {_place(name): partial(_read_member, path, by_name[name]) for name in names},
    )


def _names_under(folder: Path) -> Iterator[str]:
    """Relative names of the folder's files. Its sub-folders count only if it has no streams."""
    count = 0
    for parent, folders, files in os.walk(folder):
        count += len(folders) + len(files)
        require_within("the folder", count, MAX_FOLDER_ENTRIES, "entries or more")
        if any(STREAM_NAME.fullmatch(name) for name in files):
            folders.clear()
        folders[:] = [name for name in folders if not name.startswith(".")]
        within = Path(parent).relative_to(folder)
        yield from ((within / name).as_posix() for name in files)


def _sets(names: Iterable[str]) -> dict[str, list[str]]:
    sets = defaultdict(list)
    for name in sorted(names):
        if not is_macos_metadata(name) and (match := STREAM_NAME.fullmatch(name)):
            sets[match[1].lower()].append(name)
    return sets


def _one_set(names: Iterable[str], holder: str, advice: str) -> list[str]:
    sets = _sets(names)
    if not sets:
        raise InputError(f"{holder} {NONE_FOUND}; any other capture must be named itself")
    if len(sets) > 1:
        firsts = listing(members[0] for members in sets.values())
        raise InputError(f"{holder} holds {len(sets)} sets of streams ({firsts}); {advice}")
    return sets.popitem()[1]


def _place(name: str) -> Place:
    match = STREAM_NAME.fullmatch(name)
    assert match
    return int(match[2]), int(match[3])


def _read_file(path: Path) -> Iterator[bytes]:
    if path.exists() and not path.is_file():
        raise InputError("the stream is not an ordinary file")
    require_within("the stream", path.stat().st_size, MAX_STREAM_BYTES, "bytes")
    data = path.read_bytes()
    is_packed = path.suffix.lower() == ".gz" and data.startswith(GZIP_SIGNATURE)
    return gzip_pieces(path, MAX_STREAM_BYTES) if is_packed else iter([data])


def _read_member(path: Path, member: Member) -> Iterator[bytes]:
    require_within("unpacked, the file", member.file_size, MAX_STREAM_BYTES, "bytes")
    return member_pieces(path, member)


def _read_track(source: Source) -> Recording:
    pieces: list[bytes] = []
    try:
        pieces.extend(source())
    except CutError as cut:
        with suppress(InputError):
            recording = parse_stream(b"".join(pieces))
            return replace(recording, note=recording.note or str(cut))
        raise
    return parse_stream(b"".join(pieces))


def _capture(path: Path, sources: dict[Place, Source]) -> Capture:
    places = sorted(sources)
    notes = {}
    with suppress(InputError), naming(path):  # Loading the track reports the damage.
        notes = stream_notes(next(sources[places[0]](), b""))
    tracks = tuple(Track(path, *place, partial(_read_track, sources[place])) for place in places)
    return Capture(path, "kryoflux", tracks, notes)
