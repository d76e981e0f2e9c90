"""What an image writer reports: which sectors of the image are not good reads."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from fluxmodels.images.sector import Place

LISTED_TRACKS = 12


@dataclass(frozen=True)
class ImageSummary:
    """`missing` sectors have a place but no data, and `damaged` ones data that failed its check.

    `left_out` sectors were found but have no place in this kind of image. With `double_stepped`
    every second track of the capture is a cylinder, and places give the cylinder. `warnings` say
    what else this kind of image cannot hold.
    """

    size_bytes: int
    missing: tuple[Place, ...] = ()
    damaged: tuple[Place, ...] = ()
    left_out: tuple[Place, ...] = ()
    double_stepped: bool = False
    warnings: tuple[str, ...] = ()

    def lines(self) -> list[str]:
        """A sentence for each kind of fault, and none for a perfect image."""
        kinds = {
            "Missing, and filled with zeros or marked as absent": self.missing,
            "Written as read, although their CRC failed": self.damaged,
            "Left out, as the image has no place for them": self.left_out,
        }
        lines = [f"{what}: {describe_places(places)}." for what, places in kinds.items() if places]
        if self.double_stepped:
            lines.insert(0, "The disk has a cylinder on every second track of the capture.")
        return [*lines, *(f"Warning: {warning}" for warning in self.warnings)]


def describe_places(places: Iterable[Place]) -> str:
    parts = []
    for (track, side), group in groupby(sorted(set(places)), key=lambda place: place[:2]):
        parts.append(f"track {track}.{side} {numbered('sector', (place.r for place in group))}")
    if len(parts) > LISTED_TRACKS + 1:
        parts[LISTED_TRACKS:] = [f"and some on {len(parts) - LISTED_TRACKS} more tracks"]
    return "; ".join(parts)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def numbered(noun: str, values: Iterable[int]) -> str:
    """As in "sectors 1-3, 7"."""
    numbers, runs = sorted(set(values)), []
    for _, group in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in group)
        runs.append(f"{first}-{rest[-1]}" if rest else str(first))
    return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(runs)}"
