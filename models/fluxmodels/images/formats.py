"""The one table of disk formats, and the ways to look one up."""

import difflib
from pathlib import Path

from fluxmodels.errors import InputError
from fluxmodels.images.format_file import load_formats
from fluxmodels.images.geometry import Geometry, Slots

DISK_FORMATS = load_formats(Path(__file__).with_name("formats.toml"), {})
# The formats that a plain image, or bytes, of their size is taken to have.
GEOMETRIES = {
    f"ibm.{size}": DISK_FORMATS[f"ibm.{size}"]
    for size in (160, 180, 320, 360, 720, 1200, 1440, 3740)
}


def _with_aliases(formats: dict[str, Geometry]) -> dict[str, Geometry]:
    return formats | {alias: each for each in formats.values() for alias in each.aliases}


_BY_NAME = _with_aliases(DISK_FORMATS)


def geometry_named(name: str | Geometry) -> Geometry:
    """A format by its name, in any case; a PC format also as "360", "360K" or "1.44M".

    "mine.toml" is the only format of that file, and "mine.toml:my.disk" one of several.
    """
    if isinstance(name, Geometry):
        return name
    word = name.strip().lower()
    short = word.removeprefix("ibm.")
    for key in (word, short, "ibm." + short.removesuffix("k")):
        if key in _BY_NAME:
            return _BY_NAME[key]
    if path := format_file(name):
        return _from_file(path, "" if path == Path(name) else name.rpartition(":")[2])
    near = [key for key in _BY_NAME if word in key] or difflib.get_close_matches(word, _BY_NAME)
    raise InputError(
        f"unknown format '{name}'; try {', '.join(near[:9] or GEOMETRIES)} or a TOML file. "
        "`fluxbench formats` lists all"
    )


def format_file(name: str) -> Path | None:
    """The user's file that a format's name points to, if it is no built-in name."""
    if name.strip().lower() in _BY_NAME:
        return None
    paths = [Path(name), Path(name.rpartition(":")[0])]
    return next((p for p in paths if p.suffix.lower() == ".toml" or p.is_file()), None)


def users_formats(path: Path) -> dict[str, Geometry]:
    return load_formats(path, _BY_NAME)


def _from_file(path: Path, name: str) -> Geometry:
    formats = users_formats(path)
    if geometry := _with_aliases(formats).get(name.strip().lower()):
        return geometry
    first, *others = formats
    if name or others:
        raise InputError(f"{path}: holds {', '.join(formats)}; name one, as in {path}:{first}")
    return formats[first]


def geometry_for_size(size_bytes: int) -> Geometry:
    """The format of a plain image of this size."""
    for geometry in GEOMETRIES.values():
        if geometry.size_bytes == size_bytes:
            return geometry
    sizes = ", ".join(f"{each.size_bytes} ({each.name})" for each in GEOMETRIES.values())
    raise InputError(f"{size_bytes} bytes is the size of no PC format; the sizes are {sizes}")


def formats_with_suffix(suffix: str) -> list[Geometry]:
    return [each for each in DISK_FORMATS.values() if suffix.lower() in each.suffixes]


def formats_with_more(layout_name: str, slots: Slots) -> list[Geometry]:
    """Those whose usual track has these sectors, and one or two besides."""
    return [
        each
        for each in DISK_FORMATS.values()
        if each.layout_name == layout_name
        and slots.items() < each.slots.items()
        and each.sectors <= len(slots) + 2
    ]


def formats_with_track(layout_name: str, slots: Slots) -> list[Geometry]:
    """Those whose usual track has these sectors."""
    formats = DISK_FORMATS.values()
    return [each for each in formats if each.layout_name == layout_name and each.slots == slots]
