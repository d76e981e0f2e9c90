"""What every reader returns: a capture, its tracks, and the recording that a track loads."""

import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import numpy as np

from fluxmodels.errors import InputError
from fluxmodels.files.limits import require_duration
from fluxmodels.flux import FLOPPY_REVOLUTIONS_NS, NS_PER_MINUTE, Flux

NOTE_CHARS = 1000
LISTED_NAMES = 12
FASTEST_FLOPPY_INTERVAL_NS = 900
HARD_DISK_REVOLUTION_NS = NS_PER_MINUTE / 3600


@dataclass(frozen=True, eq=False)
class Recording(Flux):
    """The flux of one track as a file holds it.

    With `whole_turns` it runs from index to index, so its end joins its start to within the
    spindle's speed error. With `circular` the join is exact. `note` says what was lost, if the
    track is cut or damaged and only part of it was read.
    """

    whole_turns: bool = False
    circular: bool = False
    note: str = ""

    def wrapped(self, extra_ns: float) -> Flux:
        """This flux and then its first `extra_ns` again, for a sector that crosses the index."""
        again = self.between(0, min(extra_ns, self.duration_ns))
        return Flux(
            np.concatenate([self.times_ns, again.times_ns + self.duration_ns]),
            np.union1d(self.index_ns, again.index_ns + self.duration_ns),
            self.duration_ns + again.duration_ns,
        )


@dataclass(frozen=True)
class Track:
    """One track of a capture. It holds no open file, so any thread or process may load it.

    Two things only decoding can settle. A logic analyser's `signal` is a guess, "pulses" or
    "level", and `alternative` is the same track under the other guess. `other_place` is the
    cylinder and side at which the track lay if the file is wrong about having only one side.
    """

    path: Path
    cylinder: int
    side: int
    _read: Callable[[], Recording] = field(repr=False)
    signal: str = ""
    alternative: "Track | None" = field(default=None, repr=False)
    other_place: tuple[int, int] | None = None

    @property
    def name(self) -> str:
        return f"{self.cylinder}.{self.side}"

    def load(self) -> Recording:
        """Read the flux afresh. Damage that leaves no whole revolution raises InputError."""
        with naming(f"{self.path}: track {self.name}"):
            recording = self._read()
            require_duration(recording.duration_ns)
            return recording


@dataclass(frozen=True)
class Capture:
    """An opened file, set or folder: its tracks in order, and the text that it carries."""

    path: Path
    format: str
    tracks: tuple[Track, ...]
    notes: dict[str, str] = field(default_factory=dict)

    def track(self, cylinder: int, side: int) -> Track | None:
        """The track at this place, if the capture has one."""
        return next((t for t in self.tracks if (t.cylinder, t.side) == (cylinder, side)), None)


@contextmanager
def naming(subject: object) -> Iterator[None]:
    """Turn a failure to read into an InputError that starts with `subject`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None
    except OSError as error:
        raise InputError(f"{subject}: cannot read: {error.strerror or error}") from error
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        cause = plain_text(str(error)) or "it ends early"
        raise InputError(f"{subject}: the zip archive is cut or damaged ({cause})") from error


def read_at(file: BinaryIO, offset: int, count: int, what: str) -> bytes:
    """Exactly `count` bytes, or an error that says that `what` lies outside the file."""
    size = file.seek(0, 2)
    if offset + count > size:
        raise InputError(
            f"cut or damaged: {what} would end at byte {offset + count:,} of a file of {size:,}"
        )
    file.seek(offset)
    return file.read(count)


def read_next(file: BinaryIO, count: int, what: str) -> bytes:
    return read_at(file, file.tell(), count, what)


def revolutions_note(fault: object, count: int) -> str:
    return f"{fault}; read its {count} whole revolution{'s' * (count != 1)}"


def unindexed_note(fault: InputError, flux: Flux) -> str:
    """The note for cut flux whose index is of no help. Less than a revolution raises `fault`."""
    is_floppy = len(flux) < flux.duration_ns / FASTEST_FLOPPY_INTERVAL_NS
    if flux.duration_ns < (max(FLOPPY_REVOLUTIONS_NS) if is_floppy else HARD_DISK_REVOLUTION_NS):
        raise fault
    return f"{fault}; read its first {flux.duration_ns / 1e6:.0f} ms"


def plain_text(text: str | bytes, limit: int = NOTE_CHARS) -> str:
    """One printable line: nothing in it can steer a terminal."""
    if isinstance(text, bytes):
        text = text.decode(errors="replace")
    return " ".join("".join(c if c.isprintable() else " " for c in text[:limit]).split())


def listing(names: Iterable[str]) -> str:
    """Names from a file, quoted, and few enough for a one-line message."""
    quoted = [f"'{plain_text(name, 60)}'" for name in names]
    return ", ".join(quoted[:LISTED_NAMES] + ["..."] * (len(quoted) > LISTED_NAMES))
