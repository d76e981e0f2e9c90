"""How one CSV file separates its cells and spells its numbers, judged from its rows."""

import csv
import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from fluxmodels.files.units import find_unit_ns

WHITESPACE = None
SEPARATORS = ("\t", ";", "|", WHITESPACE, ",", ":", "^", "~", "/", "!", "#")
LEVELS = {"high": 1.0, "h": 1.0, "true": 1.0, "low": 0.0, "l": 0.0, "false": 0.0}
LEVELS |= {"0x1": 1.0, "0x01": 1.0, "0x0": 0.0, "0x00": 0.0}
SPACES = " \u00a0\u202f\u2009"
GROUP_MARKS = SPACES + "'\u2019"
MINUS = "\u2212"

_WITH_UNIT = re.compile(r"([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?)([a-zA-Zµμ]{1,7})")
_TIME_OF_DAY = re.compile(r"(?:[-0-9]{10}T?)?([0-9]{1,2}):([0-9]{2}):([0-9]{2}\.?[0-9]*)[-+Z0-9:]*")
_CLEAN_NUMBER = re.compile(r"[-+]?[0-9]([0-9.,]*[0-9])?([eE][-+]?[0-9]+)?")
_FRACTION = re.compile(r"[0-9]+([eE][-+]?[0-9]+)?")


@dataclass(frozen=True)
class Dialect:
    """`split_width` is the count of cells in a row whose time a bare decimal comma has split."""

    separator: str | None
    decimal_comma: bool = False
    split_width: int = 0

    def mend(self, text: str) -> str:
        """Join the halves of split times."""
        if not self.split_width:
            return text
        rest = rf"(?=[0-9][^,\n]*(?:,[^,\n]*){{{self.split_width - 2}}}$)"
        return re.sub(rf"(?m)^( *-?[0-9]+),{rest}", r"\1.", text)

    def cells(self, line: str) -> list[str]:
        if '"' not in line:
            return [cell.strip() for cell in line.split(self.separator)]
        try:
            rows = csv.reader([line], delimiter=self.separator or " ", skipinitialspace=True)
            return [cell.strip() for cell in next(rows)]
        except csv.Error:
            return [line]

    def number(self, cell: str) -> float | None:
        """The value of a cell. A time that carries its own unit is given in ns."""
        text = cell.translate(self._plain)
        try:
            return float(text)
        except ValueError:
            pass
        try:
            if match := _TIME_OF_DAY.fullmatch(text):
                return (int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3])) * 1e9
            if match := _WITH_UNIT.fullmatch(text):
                scale = {"V": 1, "mV": 1e-3}.get(match[2]) or find_unit_ns(match[2])
                return float(match[1]) * scale if scale else None
        except ValueError:
            return None
        return LEVELS.get(text.lower())

    def carries_unit(self, cell: str) -> bool:
        text = cell.translate(self._plain)
        return bool(_TIME_OF_DAY.fullmatch(text) or _WITH_UNIT.fullmatch(text))

    @cached_property
    def _plain(self) -> dict[int, str | None]:
        marks = {",": ".", ".": None} if self.decimal_comma else {",": None}
        return str.maketrans({**dict.fromkeys(GROUP_MARKS + '"='), MINUS: "-", **marks})


def detect_dialect(rows: list[str]) -> Dialect:
    """`rows` are lines from the body of the table."""
    separator = next((each for each in SEPARATORS if _separates(each, rows)), ",")
    dialect = Dialect(separator)
    table = [dialect.cells(row) for row in rows]
    if separator == "," and _time_is_split(table):
        return replace(dialect, split_width=max(map(len, table)))
    numbers = [cell for row in table for cell in row if re.match(rf"[-+{MINUS}]?[0-9]", cell)]
    return replace(dialect, decimal_comma=_has_decimal_comma(numbers))


def _separates(separator: str | None, rows: list[str]) -> bool:
    def splits(row: str) -> bool:
        bare = re.sub(r'"[^"]*"', "0", row)
        if separator is not WHITESPACE:
            return separator in bare
        # A space may also pad a comma, or stand before a unit.
        cells = re.split(" +", bare.strip())
        return len(cells) > 1 and all(
            _CLEAN_NUMBER.fullmatch(cell) or cell.lower() in LEVELS for cell in cells
        )

    if separator is WHITESPACE and any(re.search(r"[0-9] [0-9]{3}[,.][0-9]", row) for row in rows):
        return False
    return 2 * sum(map(splits, rows)) > len(rows)


def _time_is_split(table: list[list[str]]) -> bool:
    """The second cells are runs of digits that, as fractions of the first, count upward."""
    width = max(map(len, table), default=0)
    pairs = [
        row[:2]
        for row in table
        if len(row) == width > 1
        and re.fullmatch("-?[0-9]+", row[0])
        and _FRACTION.fullmatch(row[1])
    ]
    if 2 * len(pairs) <= len(table) or 2 * sum(len(pair[1]) > 1 for pair in pairs) <= len(pairs):
        return False
    times = [float(".".join(pair)) for pair in pairs]
    wholes_repeat = len({pair[0] for pair in pairs}) < len(pairs) / 2
    in_exponent = any(not pair[1].isdigit() for pair in pairs)
    return (wholes_repeat or in_exponent) and all(a <= b for a, b in pairwise(times))


def _has_decimal_comma(numbers: list[str]) -> bool:
    """A mark that comes twice in a number, or before the other mark, only groups digits."""
    for number in numbers:
        if "," in number and "." in number:
            return number.rfind(",") > number.rfind(".")
        if number.count(",") > 1 or number.count(".") > 1:
            return "." in number
    return 2 * sum("," in number for number in numbers) > sum("." in number for number in numbers)
