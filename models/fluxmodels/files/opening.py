"""Open any capture, whatever it is called: the content picks the reader."""

import os
from functools import partial
from pathlib import Path

from fluxmodels.errors import InputError
from fluxmodels.files.capture import Capture, naming
from fluxmodels.files.formats import FORMATS, READ_TITLES
from fluxmodels.files.input_file import InputFile
from fluxmodels.files.kryoflux.sets import STREAM_NAME, open_kryoflux
from fluxmodels.files.limits import MAX_ARCHIVE_DEPTH, require_within
from fluxmodels.files.packed import open_packed
from fluxmodels.files.units import AnalyserSettings
from fluxmodels.files.unread import refuse_unread_format


def open_capture(
    path: str | os.PathLike[str],
    *,
    channel: str | None = None,
    index_channel: str | None = None,
    time_unit: str | None = None,
    sample_rate_hz: float | None = None,
    signal: str | None = None,
) -> Capture:
    """List the tracks of a capture, of which at least one is whole, or raise InputError.

    The settings matter only to sigrok, CSV and VCD files, and override what those say.
    `signal` is "pulses", or "level" for one that toggles at each flux transition.
    """
    path = Path(path)
    settings = AnalyserSettings(channel, index_channel, time_unit, sample_rate_hz, signal)
    with naming(path):
        capture = _open(InputFile(path, settings))
        if not capture.tracks:
            raise InputError("it holds no tracks")
    _require_whole_track(capture)
    return capture


def _open(source: InputFile, depth: int = 0) -> Capture:
    refuse_unread_format(source)
    for file_format in FORMATS:
        if file_format.recognizes(source):
            return file_format.read(source)
    if source.is_zip or source.is_gzip:
        require_within("the capture", depth + 1, MAX_ARCHIVE_DEPTH, "archives deep")
        return open_packed(source, partial(_open, depth=depth + 1))
    # A ruined stream still stands for its set.
    if STREAM_NAME.fullmatch(source.path.name):
        return open_kryoflux(source)
    if not source.size:
        raise InputError("the file is empty")
    raise InputError(f"not a capture: it is no {READ_TITLES} file")


def _require_whole_track(capture: Capture) -> None:
    """A blank track proves nothing about a file that has damaged ones."""
    errors = []
    for track in capture.tracks:
        try:
            if len(track.load()):
                return
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError(errors[0] + "; no other track is whole" * (len(capture.tracks) > 1))
