"""What an image writer reports: which sectors of the image are not good reads."""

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
        lines = [f"{what}: {_describe(places)}." for what, places in kinds.items() if places]
        if self.double_stepped:
            lines.insert(0, "The disk has a cylinder on every second track of the capture.")
        return [*lines, *(f"Warning: {warning}" for warning in self.warnings)]


def _describe(places: tuple[Place, ...]) -> str:
    parts = []
    for (track, side), group in groupby(sorted(set(places)), key=lambda place: place[:2]):
        numbers = [place.r for place in group]
        parts.append(f"track {track}.{side} sector{'s' * (len(numbers) > 1)} {_runs(numbers)}")
    if len(parts) > LISTED_TRACKS + 1:
        parts[LISTED_TRACKS:] = [f"and some on {len(parts) - LISTED_TRACKS} more tracks"]
    return "; ".join(parts)


def _runs(numbers: list[int]) -> str:
    runs = []
    for _, group in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in group)
        runs.append(f"{first}-{rest[-1]}" if rest else str(first))
    return ", ".join(runs)
