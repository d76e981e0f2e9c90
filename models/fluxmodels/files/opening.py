"""Open any capture, whatever it is called: the content picks the reader."""

import os
from pathlib import Path

from fluxmodels.errors import InputError
from fluxmodels.files import archive, hfe, kryoflux, scp, sigrok, stream_sets, vcd
from fluxmodels.files.capture import Capture, naming
from fluxmodels.files.csv_capture import open_csv
from fluxmodels.files.csv_table import find_table
from fluxmodels.files.limits import MAX_FILE_BYTES, require_within
from fluxmodels.files.text import text_encoding
from fluxmodels.files.units import Settings

SNIFF_BYTES = 4096
FOREIGN = "not a capture: it is no SCP, KryoFlux, HFE, sigrok, CSV or VCD file"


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
    settings = Settings(channel, index_channel, time_unit, sample_rate_hz)
    with naming(path):
        capture = _open(path, settings)
        if not capture.tracks:
            raise InputError("it holds no tracks")
    _require_whole_track(capture)
    return capture


def _open(path: Path, settings: Settings) -> Capture:
    size = path.stat().st_size
    if path.is_dir():
        return stream_sets.open_stream_folder(path)
    if not path.is_file():
        raise InputError("not an ordinary file; save the capture to one first")
    require_within("the file", size, MAX_FILE_BYTES, "bytes")
    with path.open("rb") as file:
        head = file.read(SNIFF_BYTES)
        file.seek(max(size - SNIFF_BYTES, 0))
        tail = file.read()
    if head.startswith((hfe.SIGNATURE_V1, hfe.SIGNATURE_V3)):
        return hfe.open_hfe(path)
    # A text file may have a title that starts with these letters, but has no zero bytes.
    if head.startswith(scp.SIGNATURE) and (b"\0" in head or size < scp.HEADER.size):
        return scp.open_scp(path)
    if head.startswith(archive.SIGNATURES):
        return _open_archive(path, settings)
    if kryoflux.is_stream(head, tail):
        return stream_sets.open_stream_file(path)
    if (encoding := text_encoding(head)) and (
        capture := _open_text(path, head, encoding, settings)
    ):
        return capture
    # A ruined stream still stands for its set.
    if stream_sets.STREAM_NAME.fullmatch(path.name):
        return stream_sets.open_stream_file(path)
    raise InputError(FOREIGN if size else "the file is empty")


def _open_text(path: Path, head: bytes, encoding: str, settings: Settings) -> Capture | None:
    if vcd.is_vcd(head.decode(encoding, errors="replace")):
        return vcd.open_vcd(path, encoding, settings)
    table = find_table(path, encoding)
    return open_csv(path, table, settings) if table else None


def _open_archive(path: Path, settings: Settings) -> Capture:
    try:
        members = archive.list_members(path)
    except archive.DirectoryLostError as error:
        # The streams before a cut are whole tracks. A session is one track, so it is lost.
        if not any(stream_sets.STREAM_NAME.fullmatch(m.filename) for m in error.members):
            raise
        members = error.members
    if sigrok.is_session(members):
        return sigrok.open_sigrok(path, members, settings)
    return stream_sets.open_stream_archive(path, members)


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
