"""A TOML file that can say on which line a key stands."""

import difflib
import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

from fluxbench.channel.design import Key
from fluxmodels.errors import InputError
from fluxmodels.toml_file import parse_toml, read_toml_text

MAX_BOARD_CHARACTERS = 50_000
_MOST_LINES_TRIED = 40
_MOST_SHOWN = 60
_MARK = "-mark"


class LocatedToml:
    def __init__(self, path: Path) -> None:
        self.path = path
        text = read_toml_text(path)
        if len(text) > MAX_BOARD_CHARACTERS:
            raise InputError(f"{path}: longer than {MAX_BOARD_CHARACTERS} characters")
        self._lines = text.split("\n")
        try:
            self._document = parse_toml(path, text + "\n")
        except InputError as error:
            raise InputError(f"{error}{self._quoting_hint(str(error))}") from error

    def get(self, key: Key) -> Any:
        """None if the file lacks the key."""
        return _look_up(self._document, key)

    def line(self, key: Key) -> int | None:
        """The parser keeps no positions, so each mention is renamed until the key itself is."""
        mention = re.compile(rf"(?<![\w-]){re.escape(key[-1])}(?=[\"']?\s*[=.\]])")
        mentions = (
            (number, found.end())
            for number, text in enumerate(self._lines)
            if not text.lstrip().startswith("#")
            for found in mention.finditer(text)
        )
        for number, end in islice(mentions, _MOST_LINES_TRIED if self.get(key) is not None else 0):
            lines = self._lines.copy()
            lines[number] = lines[number][:end] + _MARK + lines[number][end:]
            with suppress(tomllib.TOMLDecodeError):
                renamed = tomllib.loads("\n".join(lines))
                if _look_up(renamed, (*key[:-1], key[-1] + _MARK)) is not None:
                    return number + 1
        return None

    def error(self, key: Key, message: str) -> InputError:
        line = self.line(key) if key else None
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {message}")

    @contextmanager
    def value_of(self, key: Key) -> Iterator[Any]:
        """Gives the value. An error in the block continues the sentence `key = value ...`."""
        value = self.get(key)
        try:
            yield value
        except InputError as error:
            shown = f'"{value}"' if isinstance(value, str) else str(value).lower()
            raise self.error(key, f"{key[-1]} = {shown[:_MOST_SHOWN]} {error}") from error

    def require_known(self, table: Key, known: Collection[Key]) -> None:
        """Refuse any key of `table` that is not among `known`, and say what may have been meant."""
        entries = self.get(table)
        if not isinstance(entries, dict | None):
            raise self.error(table, f"{table[-1]} must be a table, headed [{table[-1]}]")
        here = [key[-1] for key in known if key[:-1] == table]
        for name in (name for name in entries or () if name not in here):
            homes = [key[:-1] for key in known if key[-1] == name]
            near = [each for each in here if each.rpartition("_")[0] == name.lower()]
            near += difflib.get_close_matches(name.lower()[:_MOST_SHOWN], here, 1)
            hint = f"the keys here are {', '.join(here)}" if here else "this amplifier has none"
            if homes:
                hint = f"it belongs {f'under [{homes[0][0]}]' if homes[0] else 'above every table'}"
            elif near:
                hint = f"did you mean {near[0]}?"
            raise self.error((*table, name), f"unknown key {name[:_MOST_SHOWN]}; {hint}")

    def _quoting_hint(self, message: str) -> str:
        place = re.search(r"\(at line (\d+), column \d+\)$", message)
        text = self._lines[int(place[1]) - 1] if place else ""
        bare = re.match(r"\s*([\w.]{1,30})\s*=\s*([^\s\"'#{\[][^\"'#]{0,30})(#|$)", text)
        if not bare or "overwrite" in message:
            return ""
        return f'; write {bare[1]} = "{bare[2].strip()}", in quotes'


def _look_up(document: Any, key: Key) -> Any:
    for name in key:
        document = document.get(name) if isinstance(document, dict) else None
    return document
