"""The standard floppy formats, by name and by the size of their raw image."""

from dataclasses import dataclass

from fluxmodels.errors import InputError


@dataclass(frozen=True)
class Geometry:
    """A disk whose tracks are all alike. `rate_kbps` is the data rate, in FM too."""

    name: str
    cylinders: int
    sides: int
    sectors: int
    sector_bytes: int
    code: str
    rate_kbps: int
    rpm: int
    gap3_bytes: int
    inches: float
    first_sector: int = 1

    @property
    def size_bytes(self) -> int:
        return self.cylinders * self.sides * self.sectors * self.sector_bytes

    @property
    def size_code(self) -> int:
        """The N of an ID field: a sector has 128 << N bytes."""
        return (self.sector_bytes // 128).bit_length() - 1

    @property
    def sector_numbers(self) -> range:
        return range(self.first_sector, self.first_sector + self.sectors)

    @property
    def tpi(self) -> int:
        if self.inches == 3.5:
            return 135
        return 96 if self.inches == 5.25 and self.cylinders > 42 else 48


GEOMETRIES = {
    geometry.name: geometry
    for geometry in (
        Geometry("ibm.160", 40, 1, 8, 512, "mfm", 250, 300, 80, 5.25),
        Geometry("ibm.180", 40, 1, 9, 512, "mfm", 250, 300, 80, 5.25),
        Geometry("ibm.320", 40, 2, 8, 512, "mfm", 250, 300, 80, 5.25),
        Geometry("ibm.360", 40, 2, 9, 512, "mfm", 250, 300, 80, 5.25),
        Geometry("ibm.720", 80, 2, 9, 512, "mfm", 250, 300, 80, 3.5),
        Geometry("ibm.1200", 80, 2, 15, 512, "mfm", 500, 360, 84, 5.25),
        Geometry("ibm.1440", 80, 2, 18, 512, "mfm", 500, 300, 108, 3.5),
        Geometry("ibm.3740", 77, 1, 26, 128, "fm", 250, 360, 27, 8),
    )
}
_OTHER_NAMES = {"1.2m": "1200", "1.44m": "1440", "dec.rx01": "3740", "8-inch": "3740"}


def geometry_named(name: str) -> Geometry:
    """The format called "ibm.360", or for short "360", "360K" or "1.44M", in any case."""
    short = name.strip().lower().removeprefix("ibm.")
    geometry = GEOMETRIES.get("ibm." + _OTHER_NAMES.get(short, short.removesuffix("k")))
    if geometry is None:
        raise InputError(f"unknown format '{name}'; the formats are {', '.join(GEOMETRIES)}")
    return geometry


def geometry_for_size(size_bytes: int) -> Geometry:
    for geometry in GEOMETRIES.values():
        if geometry.size_bytes == size_bytes:
            return geometry
    sizes = ", ".join(f"{each.size_bytes} ({each.name})" for each in GEOMETRIES.values())
    raise InputError(f"{size_bytes} bytes is the size of no known format; the sizes are {sizes}")
