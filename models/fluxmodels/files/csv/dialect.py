"""How one CSV file separates its cells and spells its numbers, judged from its rows."""

import csv
import math
import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise

from fluxmodels.files.units import find_unit_ns

WHITESPACE = None
SEPARATORS = ("\t", ";", "|", WHITESPACE, ",", ":", "^", "~", "/", "!", "#")
LEVELS = {"high": 1.0, "h": 1.0, "true": 1.0, "low": 0.0, "l": 0.0, "false": 0.0}
LEVELS |= {"0x1": 1.0, "0x01": 1.0, "0x0": 0.0, "0x00": 0.0, "x": math.nan}
SPACES = " \u00a0\u202f\u2009"
GROUP_MARKS = SPACES + "'\u2019"
MINUS, FULL_WIDTH_POINT = "\u2212", "\uff0e"
# Saleae Logic 1 and Digilent WaveForms can pack all channels into one number, in these bases.
WORD_BASES = {"data[hex]": 16, "logic analyzer raw data": 10}
WORD_BITS = 32

_WITH_UNIT = re.compile(r"([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?)([a-zA-Zµμ]{1,7})")
_ACCOUNTING_NEGATIVE = re.compile(r"\(([0-9.]+)\)|([0-9.]+)-")
_TIME_OF_DAY = re.compile(r"(?:[-0-9]{10}T?)?([0-9]{1,2}):([0-9]{2}):([0-9]{2}\.?[0-9]*)[-+Z0-9:]*")
_CLEAN_NUMBER = re.compile(r"[-+]?[0-9]([0-9.,]*[0-9])?([eE][-+]?[0-9]+)?")
_FRACTION = re.compile(r"[0-9]+([eE][-+]?[0-9]+)?")


@dataclass(frozen=True)
class Dialect:
    """`split_width` is the count of cells in a row whose time a bare decimal comma has split.

    With a `word_base`, the last cell of a row is a number with a bit for each channel.
    """

    separator: str | None
    decimal_comma: bool = False
    split_width: int = 0
    word_base: int = 0

    def mend(self, text: str) -> str:
        """Join the halves of split times, and give each bit of a word its own cell."""
        if self.split_width:
            rest = rf"(?=[0-9][^,\n]*(?:,[^,\n]*){{{self.split_width - 2}}}$)"
            text = re.sub(rf"(?m)^( *-?[0-9]+),{rest}", r"\1.", text)
        if self.word_base:
            gap = self.separator or " "
            digits = "0123456789abcdef"[: self.word_base]
            word = rf'(?im)(?<=[0-9"]){re.escape(gap)} {{0,20}}"?(?:0x)?([{digits}]{{1,10}})"? *$'
            text = re.sub(word, lambda match: _bit_cells(match[1], self.word_base, gap), text)
        return text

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
            if match := _ACCOUNTING_NEGATIVE.fullmatch(text):
                return -float(match[1] or match[2])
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
        return str.maketrans(
            {**dict.fromkeys(GROUP_MARKS + '"='), MINUS: "-", FULL_WIDTH_POINT: ".", **marks}
        )


@lru_cache(maxsize=4096)
def _bit_cells(word: str, base: int, gap: str) -> str:
    return "".join(f"{gap}{int(word, base) >> bit & 1}" for bit in range(WORD_BITS))


def detect_dialect(top: list[str], rows: list[str]) -> Dialect:
    """`top` are the first lines of the file, and `rows` lines from the body of the table."""
    separator = next((each for each in SEPARATORS if _separates(each, rows)), ",")
    titles = "\n".join(top).lower()
    word_base = next((base for sign, base in WORD_BASES.items() if sign in titles), 0)
    dialect = Dialect(separator, word_base=word_base)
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
