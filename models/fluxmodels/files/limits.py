"""The sizes beyond which a capture is refused. Each lies well above any real capture."""

from fluxmodels.errors import InputError

MAX_FILE_BYTES = 4 << 30
MAX_UNPACKED_BYTES = 4 << 30
MAX_ARCHIVE_DEPTH = 2
MAX_STREAM_BYTES = 64 << 20
MAX_FOLDER_ENTRIES = 100_000
MAX_LINE_CHARS = 1 << 16
MAX_CHANNELS = 4096
# SCP's greatest count, 255 revolutions, is 26 million transitions at 500 kbit/s and takes 51 s.
MAX_TRANSITIONS = 30_000_000
MAX_TRACK_S = 300


def require_within(what: str, amount: float, limit: int, unit: str) -> None:
    """Refuse an amount above its limit, in a message that gives both."""
    if not amount <= limit:
        raise InputError(f"{what} is {amount:,.0f} {unit}; the limit is {limit:,}")


def require_transitions(count: int) -> None:
    require_within("the track", count, MAX_TRANSITIONS, "transitions")


def require_duration(duration_ns: float) -> None:
    require_within("the recording", duration_ns / 1e9, MAX_TRACK_S, "s")
