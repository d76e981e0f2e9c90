"""Reads disk formats from TOML: the built-in table, or a user's file."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fluxmodels.errors import InputError, require_range
from fluxmodels.images.geometry import AMIGA, MAX_CYLINDERS, SIDE_ORDERS, Geometry
from fluxmodels.toml_file import read_toml

_SIZES = tuple(128 << code for code in range(8))
_REQUIRED = ("cylinders", "sides", "sectors", "sector_bytes")
_DISK_KEYS = {"like", "cylinders", "sides", "inches", "tracks", "side_order", "suffixes", "aliases"}
# What marks, an ID, gap 2 and two CRCs add to a sector, and what precedes the first sector.
_SECTOR_OVERHEAD_BYTES = {"ibm-fm": 33, "ibm-mfm": 62, AMIGA: 32}
_PREAMBLE_BYTES = {"ibm-fm": 73, "ibm-mfm": 146, AMIGA: 0}
_LONGEST_DEFAULT_GAP3_BYTES = 80

_Check = Callable[[str, Any], Any]


def load_formats(path: Path, known: Mapping[str, Geometry]) -> dict[str, Geometry]:
    """Every format of a file, by name. Each may be `like` a `known` one or an earlier one."""
    formats: dict[str, Geometry] = {}
    for name, table in _named_tables(read_toml(path), ""):
        try:
            formats[name] = _format(name, table, {**known, **formats})
        except InputError as error:
            raise InputError(f"{path}: format {name}: {error}") from None
    if not formats:
        raise InputError(f"{path}: holds no format; each begins with a heading such as [my.disk]")
    return formats


def _named_tables(tables: dict[str, Any], prefix: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """TOML nests the heading [my.disk] as two tables, whose names are joined again here."""
    for key, table in tables.items():
        if isinstance(table, dict):
            name = prefix + key.strip().lower()
            inner = {k: v for k, v in table.items() if isinstance(v, dict) and k != "tracks"}
            if len(inner) < len(table) or not table:
                yield name, {k: v for k, v in table.items() if k not in inner}
            yield from _named_tables(inner, f"{name}.")


def _format(name: str, table: dict[str, Any], known: Mapping[str, Geometry]) -> Geometry:
    fields = _fields(table)
    like, tracks = fields.pop("like", None), fields.pop("tracks", {})
    if like is not None:
        if like not in known:
            raise InputError(f"like names the unknown format '{like}'")
        base = replace(known[like], name=name, suffixes=(), aliases=())
    elif absent := [key for key in _REQUIRED if key not in fields]:
        raise InputError(f"the key '{absent[0]}' is missing")
    else:
        inches = 3.5 if fields["cylinders"] > 42 else 5.25
        base = Geometry(name, 0, 0, 0, 0, "mfm", 250, 300, _LONGEST_DEFAULT_GAP3_BYTES, inches)
    geometry = _changed(base, fields)
    unlike = dict(geometry.tracks)
    for word, changes in tracks.items():
        # Unquoted, the key 0.1 is the table 1 inside the table 0.
        for track_name, own in _named_tables({word: changes}, ""):
            match = re.fullmatch(r"(\d{1,3})\.([01])", track_name, re.ASCII)
            if not match or own.keys() & _DISK_KEYS:
                raise InputError(f"tracks.{track_name} must be cylinder.side, with keys of a track")
            usual = replace(geometry, tracks=())
            unlike[int(match[1]), int(match[2])] = _changed(usual, _fields(own))
    if outside := unlike.keys() - set(geometry.places):
        raise InputError("it has no track {}.{}".format(*min(outside)))
    return replace(geometry, tracks=tuple(sorted(unlike.items())))


def _changed(base: Geometry, fields: dict[str, Any]) -> Geometry:
    """Unless gap 3 is given, it shrinks until the sectors fit."""
    geometry = replace(base, **fields)
    if geometry.sizes and len(geometry.sizes) != geometry.sectors:
        raise InputError(f"sector_bytes has {len(geometry.sizes)} sizes, not {geometry.sectors}")
    require_range("the last sector number", geometry.sector_numbers[-1], 0, 255)
    layout, sizes = geometry.layout_name, geometry.slots.values()
    if layout == AMIGA and (geometry.code, set(sizes), geometry.first_sector) != ("mfm", {512}, 0):
        raise InputError("the amiga layout has MFM sectors of 512 bytes, numbered from 0")
    needed = sum(sizes) + geometry.sectors * _SECTOR_OVERHEAD_BYTES[layout]
    spare = geometry.track_bytes - needed - geometry.sectors * fields.get("gap3_bytes", 0)
    if spare < 0:
        raise InputError(
            f"its sectors need {geometry.track_bytes - spare} bytes, but a revolution at "
            f"{geometry.rate_kbps} kbit/s and {geometry.rpm} rpm holds {geometry.track_bytes}"
        )
    if "gap3_bytes" in fields or not fields.keys() & {"sectors", "sizes", "rate_kbps", "rpm"}:
        return geometry
    room = max(spare - _PREAMBLE_BYTES[layout], 0) // geometry.sectors
    return replace(geometry, gap3_bytes=min(geometry.gap3_bytes, room))


def _fields(table: dict[str, Any]) -> dict[str, Any]:
    for key in table:
        if key not in _CHECKS:
            near = "".join(f"; is it '{k}'?" for k in difflib.get_close_matches(key, _CHECKS, 1))
            raise InputError(f"unknown key '{key}'{near}")
    fields = {key: _CHECKS[key](key, value) for key, value in table.items()}
    if sizes := fields.get("sector_bytes"):
        fields |= {"sector_bytes": sizes[0], "sizes": sizes if len(set(sizes)) > 1 else ()}
    return fields


def _whole(low: int, high: int) -> _Check:
    def check(key: str, value: Any) -> int:
        if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", value):
            value = int(value)
        if type(value) not in (int, float) or value % 1:
            raise InputError(f"{key} is {value!r}; it must be a whole number")
        require_range(key, value, low, high)
        return int(value)

    return check


def _one_of(*choices: object) -> _Check:
    def check(key: str, value: Any) -> object:
        by_word = {str(choice).lower(): choice for choice in choices}
        if (word := str(value).strip().lower().removesuffix(".0")) not in by_word:
            raise InputError(f"{key} is {value!r}; it must be one of {', '.join(by_word)}")
        return by_word[word]

    return check


def _list_of(each: _Check) -> _Check:
    """One value stands for a list of one."""

    def check(key: str, value: Any) -> tuple[object, ...]:
        return tuple(
            each(key, v) for v in (value if isinstance(value, list) and value else [value])
        )

    return check


def _word(key: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{key} is {value!r}; it must be text in quotes")
    return value.strip().lower()


def _tables(key: str, value: Any) -> object:
    if not isinstance(value, dict) or not all(isinstance(v, dict) for v in value.values()):
        raise InputError(f'{key} must hold a table for each track, as in {key}."0.0".sectors = 9')
    return value


_BYTE = _whole(0, 255)
_CHECKS: dict[str, _Check] = {
    "like": _word,
    "cylinders": _whole(1, MAX_CYLINDERS),
    "sides": _whole(1, 2),
    "sectors": _whole(1, 255),
    "sector_bytes": _list_of(_one_of(*_SIZES)),
    "first_sector": _BYTE,
    "code": _one_of("fm", "mfm"),
    "layout": _one_of(AMIGA),
    "rate_kbps": _whole(50, 1000),
    "rpm": _whole(100, 1000),
    "inches": _one_of(3.5, 5.25, 8),
    "id_heads": _list_of(_BYTE),
    "interleave": _whole(1, 255),
    "cylinder_skew": _BYTE,
    "side_skew": _BYTE,
    "index_mark": _one_of(True, False),
    **dict.fromkeys(("gap4a_bytes", "gap1_bytes", "gap2_bytes", "gap3_bytes"), _BYTE),
    "tracks": _tables,
    "side_order": _one_of(*SIDE_ORDERS),
    "suffixes": _list_of(lambda key, value: "." + _word(key, value).lstrip(".")),
    "aliases": _list_of(_word),
}
