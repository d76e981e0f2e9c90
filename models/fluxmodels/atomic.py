"""Output files that appear whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Literal

from fluxmodels.errors import InputError

STANDARD_OUTPUT = Path("/dev/stdout")


def require_outputs(outputs: Iterable[Path], inputs: Mapping[Path, str]) -> None:
    """Refuse outputs that cannot be written, or that would replace an input or each other.

    `inputs` says what each is, as in "the capture itself".
    """
    taken = {_identity(path): what for path, what in inputs.items()}
    for path in outputs:
        require_writable(path)
        if not _is_stream(path):
            if what := taken.get(_identity(path)):
                raise InputError(f"{path}: cannot write: it is {what}")
            taken[_identity(path)] = "named for two outputs"


def require_writable(path: Path) -> None:
    """Refuse an output path early, before a long run is spent on it."""
    if path.is_dir():
        raise InputError(f"{path}: cannot write: it is a folder")
    if _is_stream(path):
        return
    target = Path(os.path.realpath(path))
    if target.is_symlink():
        raise InputError(f"{path}: cannot write: it is a link that leads back to itself")
    folder = target.parent
    if not folder.is_dir():
        raise InputError(f"{path}: cannot write: the folder {path.parent} does not exist")
    if not os.access(folder, os.W_OK):
        raise InputError(f"{path}: cannot write: no permission in {path.parent}")


@contextmanager
def open_atomic(path: Path) -> Iterator[BinaryIO]:
    """Open a scratch file that replaces `path` only if the block ends without an error."""
    require_writable(path)
    # Standard output may be a file that the shell has opened, and has written to already.
    mode: Literal["ab", "wb"] = "ab" if path == STANDARD_OUTPUT else "wb"
    try:
        with path.open(mode) if _is_stream(path) else _replacing(path.resolve()) as file:
            yield file
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from error


def write_atomic(path: Path, content: bytes | str) -> None:
    """Replace `path` with `content` in one step. Text is written as UTF-8."""
    with open_atomic(path) as file:
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    scratch = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with scratch.open("xb") as file:
            yield file
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """Standard output, a device or a pipe must be written to and never replaced."""
    return path == STANDARD_OUTPUT or (path.exists() and not path.is_file())


def _identity(path: Path) -> object:
    """The same for all names of one file, also where the file system ignores case."""
    try:
        status = path.stat()
    except OSError:
        return os.path.realpath(path)
    return status.st_dev, status.st_ino
