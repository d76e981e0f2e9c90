"""What is known about a disk apart from its sectors."""

from dataclasses import dataclass

from fluxmodels.images.geometry import Geometry, TrackPlace


@dataclass(frozen=True, kw_only=True)
class DiskFacts:
    """`tracks` are all those of the capture. Of them, the `damaged` did not load, the `unread` hold
    a code that cannot be read, and the `backward` were recorded the other way round.

    The rest is the user's word: a format, corrections to our guesses, and the image's suffix.
    """

    tracks: frozenset[TrackPlace] = frozenset()
    damaged: frozenset[TrackPlace] = frozenset()
    unread: frozenset[TrackPlace] = frozenset()
    backward: frozenset[TrackPlace] = frozenset()
    geometry: Geometry | None = None
    cylinders: int | None = None
    sides: int | None = None
    step: int | None = None
    suffix: str = ""
