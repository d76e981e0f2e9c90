"""The table in a CSV export: where it starts, what its columns are, and its rows as numbers."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fluxmodels.errors import InputError
from fluxmodels.files.capture import plain_text
from fluxmodels.files.csv.dialect import Dialect, detect_dialect
from fluxmodels.files.limits import MAX_CHANNELS, require_within
from fluxmodels.files.text import text_blocks

HEAD_LINES = 4000
TITLE_LINES = 50
BODY_ROWS = 200
MAX_TEXT_ROWS = 10_000

Rows = NDArray[np.float64]


@dataclass(frozen=True)
class Table:
    """`columns` are the positions of the cells that hold numbers, and `above` the lines before.

    `note` says if the first row is spoiled, and so was passed over.
    """

    path: Path
    encoding: str
    dialect: Dialect
    above: list[str]
    columns: list[int]
    first_row: list[str]
    note: str = ""

    def blocks(self) -> Iterator[Rows]:
        """The numeric columns, some thousands of rows at a time. An empty cell is NaN."""
        line, slow = 1, _SlowParser(self)
        for text in text_blocks(self.path, self.encoding):
            if line == 1:
                text = text.split("\n", len(self.above))[-1]
                line += len(self.above)
            mended = self.dialect.mend(text)
            rows = None if slow.fault else self._parse_plain(mended)
            if rows is None:
                rows = slow.parse(mended, line)
            if np.isinf(rows).any():
                raise InputError(f"a value after line {line:,} is infinite")
            if len(rows):
                yield rows
            line += text.count("\n")

    def _parse_plain(self, text: str) -> Rows | None:
        """Most files hold nothing but plain numbers, which numpy reads many times faster."""
        if self.dialect.decimal_comma:
            if self.dialect.separator == ",":
                return None
            text = text.replace(".", "").replace(",", ".")
        if not text.strip():
            return None
        try:
            return np.loadtxt(
                io.StringIO(text),
                delimiter=self.dialect.separator,
                usecols=self.columns,
                comments=None,
                quotechar='"',
                ndmin=2,
            )
        except ValueError:
            return None


class _SlowParser:
    """Cell by cell. Rows of text are passed over, and so is a broken row with no data after it."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._text_rows = 0
        self.fault: InputError | None = None

    def parse(self, text: str, first_line: int) -> Rows:
        dialect, columns = self._table.dialect, self._table.columns
        rows = []
        for line_number, line in enumerate(text.split("\n"), first_line):
            if not line:
                continue
            all_cells = dialect.cells(line)
            cells = [all_cells[i] if i < len(all_cells) else "" for i in columns]
            values = [dialect.number(cell) if cell else np.nan for cell in cells]
            if None not in values and any(cells):
                if self.fault:
                    raise self.fault
                rows.append(values)
                self._text_rows = 0
                continue
            self._text_rows += any(cells)
            if self._text_rows > MAX_TEXT_ROWS:
                raise InputError(f"the {MAX_TEXT_ROWS:,} lines up to {line_number:,} are not data")
            is_text = not any(c and v is not None for c, v in zip(cells, values, strict=True))
            if not is_text and not self.fault and not line.startswith(("#", "//", "%")):
                cell = plain_text(cells[values.index(None)], 40)
                self.fault = InputError(f"line {line_number:,}: '{cell}' is not a number")
        return np.array(rows, dtype=np.float64).reshape(-1, len(columns))


def find_table(path: Path, encoding: str) -> Table | None:
    """The table of numbers that the file's first lines lead into, if they do."""
    lines = next(text_blocks(path, encoding), "").split("\n", HEAD_LINES)[:HEAD_LINES]
    filled = [line for line in lines if re.search(r"\w", line)]
    body = filled[max(len(filled) // 2, len(filled) - BODY_ROWS) :]
    dialect = detect_dialect(filled[:TITLE_LINES], body)
    rows = [dialect.cells(dialect.mend(line)) for line in lines]
    body_columns = [_numeric_columns(dialect, dialect.cells(dialect.mend(line))) for line in body]
    main = {
        column
        for column in set().union(*body_columns)
        if 2 * sum(column in columns for columns in body_columns) > len(body)
    }
    first = next((n for n, row in enumerate(rows) if main <= _numeric_columns(dialect, row)), None)
    if not main or first is None:
        return None
    if _numbers_the_channels(rows[first]) and len(lines) > first + 1:
        first += 1
    # A column that is often empty counts too, if it never holds text.
    sparse = {
        column
        for column in _numeric_columns(dialect, rows[first]) - main
        if all(dialect.number(row[column]) is not None for row in rows[first:] if _has(row, column))
    }
    require_within("the table", len(main | sparse), MAX_CHANNELS, "columns")
    above, note = lines[:first], ""
    if first and _is_spoiled(dialect, rows[first - 1], rows[first], main):
        above[-1], note = "", f"line {first:,} is no row of numbers, and was passed over"
    return Table(path, encoding, dialect, above, sorted(main | sparse), rows[first], note)


def _is_spoiled(dialect: Dialect, row: list[str], model: list[str], columns: set[int]) -> bool:
    """It starts like a row of the table, and some of its cells are numbers, but not all."""
    return (
        len(row) == len(model)
        and bool(re.match(r"[-+.]?[0-9]", row[min(columns)]))
        and set() < columns & _numeric_columns(dialect, row) < columns
    )


def _has(row: list[str], column: int) -> bool:
    return column < len(row) and bool(row[column])


def _numeric_columns(dialect: Dialect, row: list[str]) -> set[int]:
    return {column for column, cell in enumerate(row) if dialect.number(cell) is not None}


def _numbers_the_channels(row: list[str]) -> bool:
    """A heading of 0,1,2 is no row of levels."""
    return len(row) > 2 and row == [str(number) for number in range(len(row))]
