"""The result of a whole capture, and the verdict on it."""

import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from fluxbench.decode.findings import Findings
from fluxbench.decode.results import DecodedSector, TrackResult
from fluxmodels.images import ImageSummary
from fluxmodels.images.facts import DiskFacts
from fluxmodels.images.geometry import TrackPlace
from fluxmodels.images.packing import Image, pack_image
from fluxmodels.images.plan import plan_image
from fluxmodels.images.writing import save_image


@dataclass(frozen=True, kw_only=True)
class DiskResult:
    """`simulator` is the one that ran, and `given` what the user said about the disk.

    `padding` are tracks that the file lists though they were never captured, and `file_notes` say
    what else had to be corrected in it.
    """

    tracks: tuple[TrackResult, ...]
    simulator: str
    given: DiskFacts = field(default_factory=DiskFacts)
    padding: frozenset[TrackPlace] = frozenset()
    file_notes: tuple[str, ...] = ()

    @property
    def sectors(self) -> list[DecodedSector]:
        return [sector for track in self.tracks for sector in track.sectors]

    @property
    def complete(self) -> bool:
        """Nothing of the disk was lost on the tracks captured, and its image holds it all."""
        return not self.losses

    @property
    def losses(self) -> list[str]:
        """A sentence for each reason why it is not complete."""
        return self.findings.losses

    @property
    def notes(self) -> list[str]:
        """A sentence for each oddity that loses nothing."""
        return [*self.file_notes, *self.findings.notes]

    def for_image(self, path: str | os.PathLike[str]) -> "DiskResult":
        """The verdict if the image has this name. At first it is that for a plain raw image."""
        suffix = Path(path).suffix.lower()
        same = suffix == self.given.suffix
        return self if same else replace(self, given=replace(self.given, suffix=suffix))

    def save(self, path: str | os.PathLike[str]) -> ImageSummary:
        """Write the image that the name asks for. One with no data raises InputError instead."""
        return save_image(Path(path), self.for_image(path).image, allow_blank=False)

    @cached_property
    def image(self) -> Image:
        tracks = {(t.track, t.side): t for t in self.tracks}
        facts = replace(
            self.given,
            tracks=frozenset(tracks) - self.padding,
            damaged=frozenset(place for place, t in tracks.items() if t.error),
            unread=frozenset(p for p, t in tracks.items() if t.content and t.content.holds_data),
            backward=frozenset(place for place, t in tracks.items() if t.backward),
        )
        return pack_image(plan_image(self.sectors, facts))

    @cached_property
    def findings(self) -> Findings:
        return Findings(self.tracks, self.image)

    @property
    def unseen(self) -> dict[TrackPlace, list[int]]:
        """By track and side, the sector numbers that are expected but have no ID."""
        unseen: dict[TrackPlace, list[int]] = {}
        for track, side, _, number in self.findings.missing:
            unseen.setdefault((track, side), []).append(number)
        return unseen
