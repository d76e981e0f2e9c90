"""Open any capture, whatever it is called: the content picks the reader."""

import os
from pathlib import Path

from fluxmodels.errors import InputError
from fluxmodels.files.capture import Capture, naming
from fluxmodels.files.formats import FORMATS, READ_TITLES
from fluxmodels.files.input_file import InputFile
from fluxmodels.files.kryoflux.sets import STREAM_NAME, open_kryoflux
from fluxmodels.files.units import AnalyserSettings


def open_capture(
    path: str | os.PathLike[str],
    *,
    channel: str | None = None,
    index_channel: str | None = None,
    time_unit: str | None = None,
    sample_rate_hz: float | None = None,
) -> Capture:
    """List the tracks of a capture, of which at least one is whole, or raise InputError.

    The settings matter only to sigrok, CSV and VCD files, and override what those say.
    """
    path = Path(path)
    settings = AnalyserSettings(channel, index_channel, time_unit, sample_rate_hz)
    with naming(path):
        capture = _open(InputFile(path, settings))
        if not capture.tracks:
            raise InputError("it holds no tracks")
    _require_whole_track(capture)
    return capture


def _open(source: InputFile) -> Capture:
    for file_format in FORMATS:
        if file_format.recognizes(source):
            return file_format.read(source)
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
