"""What the lines above a CSV table say: the names of its columns, a sample rate, a unit of time."""

import re
from dataclasses import dataclass

from fluxmodels.files.capture import plain_text
from fluxmodels.files.csv.dialect import WHITESPACE
from fluxmodels.files.csv.table import Table
from fluxmodels.files.units import SAMPLE_RATES_HZ, find_sample_rate, find_unit_ns

_GAP = r"""[\s:=,;|"']+"""
_VALUE = r"([0-9]+(?:[.,][0-9]+)?(?:e[-+]?[0-9]+)?)"
_RATE = re.compile(rf"sampl(?:e|ing)[ _]?rate(?: ?[(\[](\w+)[)\]])?{_GAP}{_VALUE} ?([kmg]?)", re.I)
_INTERVAL = re.compile(rf"sampl(?:e|ing)[ _]?(?:interval|period){_GAP}{_VALUE} ?(\w*)", re.I)
_UNIT = re.compile(rf"(?:(?:time|horizontal)[ _]?units?|times? in){_GAP}(\w+)", re.I)
_CHANNELS = re.compile(r"channels \([0-9]+/[0-9]+\): (.*)", re.I)
_UNIT_CELL = re.compile(r"[(\[]?(m?v|volts?|sequence)[)\]]?", re.I)


@dataclass(frozen=True)
class Headings:
    """`columns` has the headings of each numeric column: none, a name, or a name and a unit."""

    columns: list[tuple[str, ...]]
    channel_names: list[str]
    sample_rate_hz: float | None
    unit_ns: float | None
    title: str


def read_headings(table: Table) -> Headings:
    lines = [line for line in table.above if re.search(r"\w", line)]
    rows = _heading_rows(table, lines)
    titles = "\n".join(lines[: len(lines) - len(rows)])
    channels, unit = _CHANNELS.search(titles), _UNIT.search(titles)
    unit_ns = find_unit_ns(unit[1]) if unit else None
    if not rows and lines and not unit_ns and re.match(r"\W*time", lines[-1], re.I):
        unit_ns = find_unit_ns(lines[-1])
    return Headings(
        [tuple(row[column] for row in rows) for column in table.columns],
        re.findall(r'[^,;\s"][^,;\t"]*', channels[1]) if channels else [],
        _sample_rate_hz("\n".join(lines)) or _increment_rate_hz(table, rows),
        unit_ns,
        plain_text(titles),
    )


def _heading_rows(table: Table, lines: list[str]) -> list[list[str]]:
    """The last line above the data, and the one before it if the last gives only units."""
    rows: list[list[str]] = []
    for line in reversed(lines[-2:]):
        if re.match(r'"?(; |META )', line) and not re.match(r"\W*time", line, re.I):
            break
        cells = _heading_cells(table, line.lstrip("#%"))
        if len(cells) <= table.columns[-1] or not cells[table.columns[-1]]:
            break
        rows.insert(0, cells)
        if not _UNIT_CELL.fullmatch(cells[table.columns[-1]]):
            break
    return rows


def _heading_cells(table: Table, line: str) -> list[str]:
    if table.dialect.separator is not WHITESPACE or '"' in line:
        return table.dialect.cells(line)
    # Spaces also stand inside headings, as in "Time [s]" and "Channel 0".
    splits = (line.split(), re.split(r"\s{2,}", line.strip()), re.split(r" +(?=[^\W\d])", line))
    return next((cells for cells in splits if len(cells) == len(table.first_row)), [])


def _sample_rate_hz(text: str) -> float | None:
    if match := _RATE.search(text):
        return find_sample_rate(match[2] + (match[3] or match[1] or ""))
    if match := _INTERVAL.search(text):
        return _rate_hz(float(match[1].replace(",", ".")) * (find_unit_ns(match[2]) or 1e9))
    return None


def _increment_rate_hz(table: Table, rows: list[list[str]]) -> float | None:
    """Rigol oscilloscopes put the sample interval under the heading "Increment"."""
    if len(rows) < 2:
        return None
    cell = dict(zip(*rows, strict=False)).get("Increment", "")
    return _rate_hz((table.dialect.number(cell) or 0) * 1e9)


def _rate_hz(interval_ns: float) -> float | None:
    low_hz, high_hz = SAMPLE_RATES_HZ
    return 1e9 / interval_ns if 1e9 / high_hz <= interval_ns <= 1e9 / low_hz else None
