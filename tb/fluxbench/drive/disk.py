"""A disk: flux on every track, which can be saved, decoded and compared."""

import os
from collections.abc import Iterable
from pathlib import Path

from fluxbench.drive.comparison import describe_differences
from fluxbench.drive.contents import Place, Source, log
from fluxbench.drive.flux_file import save_flux
from fluxbench.drive.surface import Surface
from fluxbench.drive.track import SurfaceTrack
from fluxmodels.errors import InputError
from fluxmodels.files.formats import WRITTEN_SUFFIXES
from fluxmodels.images import Sector, write_image
from fluxmodels.images.sector import GOOD

_LISTED_DIFFERENCES = 12


class Disk:
    """Made from a raw image (path or bytes), a flux file, or with no source blank and unformatted.

    `format` names the geometry, as in "ibm.360" or "1.44M"; a raw image's size gives it otherwise.
    Writes change the disk in memory, and never the file that it came from.
    """

    def __init__(
        self,
        source: Source | None = None,
        *,
        format: str | None = None,
        write_protected: bool = False,
    ) -> None:
        self._surface = Surface(source, format)
        self._write_protected = write_protected
        self._decoded: dict[Place, tuple[SurfaceTrack | None, list[Sector]]] = {}

    def __repr__(self) -> str:
        return f"<Disk from {self._surface.contents.name}>"

    @property
    def write_protected(self) -> bool:
        return self._write_protected

    @write_protected.setter
    def write_protected(self, protected: bool) -> None:
        self._write_protected = protected
        if holder := self._surface.holder:
            holder.refresh()

    def sectors(self, *, cylinders: Iterable[int] | None = None) -> list[Sector]:
        """Every sector, by track. Flux that was captured or written is decoded by the RTL."""
        return [s for place in self._surface.places(cylinders) for s in self._sectors_at(place)]

    def read_sector(self, cylinder: int, side: int, number: int) -> bytes:
        """The data of one sector. Raises LookupError if it is missing or fails its check."""
        self._surface.flush()
        on_track = self._sectors_at((cylinder, side))
        found = [sector for sector in on_track if sector.r == number]
        for sector in found:
            if sector.status == GOOD and sector.data is not None:
                return sector.data
        numbers = ", ".join(str(sector.r) for sector in on_track) or "none"
        cause = found[0].status if found else f"not found; the track has {numbers}"
        raise LookupError(f"cylinder {cylinder} side {side} sector {number}: {cause}")

    def save(self, path: str | os.PathLike[str], *, cylinders: Iterable[int] | None = None) -> None:
        """Write a flux file or a sector image, whichever the suffix of `path` names."""
        surface, path = self._surface, Path(path)
        places = surface.places(cylinders)
        if not places:
            raise InputError(f"{path}: the disk has no tracks to save")
        contents = surface.contents
        if (
            contents.path
            and path.exists()
            and contents.path.exists()
            and path.samefile(contents.path)
        ):
            surface.changed = {place: surface.track(place) for place in surface.places(None)}
        if path.suffix.lower() in WRITTEN_SUFFIXES:
            save_flux(surface, path, places)
            return
        sectors = [sector for place in places for sector in self._sectors_at(place)]
        summary = write_image(path, sectors, tracks=places, geometry=surface.geometry)
        for line in summary.lines():
            log.warning("%s: %s", path, line)

    def differences(
        self, expected: "Source | Disk", *, cylinders: Iterable[int] | None = None
    ) -> list[str]:
        """A line for each sector that is not as in `expected`, and none if all are."""
        other = expected if isinstance(expected, Disk) else Disk(expected)
        chosen = None if cylinders is None else list(cylinders)
        return describe_differences(self.sectors(cylinders=chosen), other.sectors(cylinders=chosen))

    def assert_matches(
        self, expected: "Source | Disk", *, cylinders: Iterable[int] | None = None
    ) -> None:
        """Raise AssertionError with the `differences`, if there are any."""
        lines = self.differences(expected, cylinders=cylinders)
        if len(lines) > _LISTED_DIFFERENCES:
            lines[_LISTED_DIFFERENCES:] = [f"and {len(lines) - _LISTED_DIFFERENCES} more"]
        if lines:
            raise AssertionError("\n  ".join(["the disk is not as expected:", *lines]))

    def _sectors_at(self, place: Place) -> list[Sector]:
        surface = self._surface
        changed = surface.changed.get(place)
        if changed is None and (known := surface.contents.sectors(place)) is not None:
            return known
        if place not in self._decoded or self._decoded[place][0] is not changed:
            # The decoder may compile a simulator, which a testbench that never decodes should not.
            from fluxbench.decode import decode_flux

            flux = surface.track(place).flux(surface.rpm or 300)
            result = decode_flux(flux, track=place[0], side=place[1])
            self._decoded[place] = changed, list(result.sectors)
        return self._decoded[place][1]
