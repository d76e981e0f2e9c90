"""Track layouts: how a controller frames IDs and data. They are read from TOML."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fluxmodels.codes import Code, Crc
from fluxmodels.errors import InputError, require_range
from fluxmodels.toml_file import read_toml
from fluxmodels.tracks.id_format import IdFormat

MAX_SECTOR_BYTES = 16384


@dataclass(frozen=True, kw_only=True)
class Gaps:
    """Lengths in bytes. They shape a track that is built; a reader needs none of them."""

    fill: int = 0x4E
    gap4a: int = 0  # before the index mark
    sync: int = 12  # zeros before each mark
    gap1: int = 16  # before the first sector
    gap2: int = 3  # between an ID and its data
    gap3: int = 16  # after each sector
    pad: int = 0  # zeros after each check


@dataclass(frozen=True, kw_only=True)
class Layout:
    """A field is `a1_count` A1 marks, a mark byte, its content, and a check over all of them.

    In FM there is no A1: the mark byte is the mark. `sizes` is indexed by the ID's size code.
    A builder uses the first of `data_marks`, `deleted_marks` and `data_checks`.
    """

    name: str
    code: Code
    a1_count: int
    id: IdFormat
    id_check: Crc
    sizes: tuple[int, ...]
    data_marks: tuple[int, ...]
    data_checks: tuple[Crc, ...]
    deleted_marks: tuple[int, ...] = ()
    index_mark: bool = False
    gaps: Gaps = Gaps()

    def __post_init__(self) -> None:
        allowed = {Code.FM: (0,), Code.MFM: (1, 3), Code.RLL: (1,)}[self.code]
        if self.a1_count not in allowed:
            raise InputError(f"a1_count must be {' or '.join(map(str, allowed))} in {self.code}")
        if not (self.sizes and self.data_marks and self.data_checks):
            raise InputError("sizes, data_marks and data_checks each need an entry")
        require_range("the length of id", self.id.size, 2, 16)
        for size in self.sizes:
            require_range("a size", size, 1, MAX_SECTOR_BYTES)
        for mark in self.data_marks + self.deleted_marks:
            require_range("a mark", mark, 0, 255)

    @property
    def prefix(self) -> bytes:
        """What a check covers before the mark byte."""
        return b"\xa1" * self.a1_count


def load_layouts(path: str | os.PathLike[str]) -> dict[str, Layout]:
    """Every table of a TOML file, by name."""
    tables = read_toml(Path(path))
    if not tables:
        raise InputError(f"{path}: holds no layout")
    layouts = {}
    for name, table in tables.items():
        try:
            layouts[name] = _from_table(name, table)
        except KeyError as error:
            raise InputError(f"{path}: layout {name}: the key {error} is missing") from error
        except (TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{path}: layout {name}: {error}") from error
    return layouts


def _from_table(name: str, table: dict[str, Any]) -> Layout:
    converted: dict[str, Any] = {
        "code": _code(table["code"]),
        "a1_count": _whole(table["a1_count"]),
        "id": IdFormat(table["id"]),
        "id_check": _check(table["id_check"]),
        "sizes": tuple(map(_whole, table["sizes"])),
        "data_marks": tuple(map(_whole, table["data_marks"])),
        "deleted_marks": tuple(map(_whole, table.get("deleted_marks", ()))),
        "data_checks": tuple(map(_check, table["data_checks"])),
        "gaps": Gaps(**{key: _whole(value) for key, value in table.get("gaps", {}).items()}),
    }
    if unknown := table.keys() - converted.keys() - {"index_mark"}:
        raise InputError(f"unknown key {min(unknown)!r}")
    return Layout(name=name, **(table | converted))


def _code(word: object) -> Code:
    try:
        return Code(str(word).strip().lower())
    except ValueError:
        raise InputError(f"the code {word!r} is none of {', '.join(map(str, Code))}") from None


def _check(table: dict[str, Any]) -> Crc:
    return Crc(*(_whole(table[key]) for key in ("width", "polynomial", "initial")))


def _whole(value: object) -> int:
    if not isinstance(value, int) or value < 0:
        raise InputError(f"{value!r} is not a whole number of 0 or more")
    return value


LAYOUTS = load_layouts(Path(__file__).with_name("layouts.toml"))
IBM_FM = LAYOUTS["ibm-fm"]
IBM_MFM = LAYOUTS["ibm-mfm"]
