"""The reasons, in a design's crossings.toml, why crossings with no synchronizer are safe."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ci.cdc.crossings import Crossing
from ci.steps import StepError, matches
from fluxmodels.errors import InputError
from fluxmodels.toml_file import read_toml

WAIVERS_FILE = "crossings.toml"


@dataclass(frozen=True)
class Waiver:
    kinds: Sequence[str]
    sources: Sequence[str]
    registers: Sequence[str]
    reason: str

    def covers(self, crossing: Crossing) -> bool:
        return all(
            any(matches(name, p) for p in patterns) for name, patterns in self._parts(crossing)
        )

    def stale_names(self, crossings: Sequence[Crossing]) -> list[str]:
        """Each of its names must still excuse something."""
        parts = [
            part
            for crossing in crossings
            if self.covers(crossing)
            for part in self._parts(crossing)
        ]
        return [
            pattern
            for patterns in (self.kinds, self.sources, self.registers)
            for pattern in patterns
            if not any(matches(name, pattern) for name, among in parts if among is patterns)
        ]

    def _parts(self, crossing: Crossing) -> list[tuple[str, Sequence[str]]]:
        return [
            (crossing.kind, self.kinds),
            (crossing.source, self.sources),
            (crossing.register, self.registers),
        ]


def read_waivers(path: Path, top: str) -> list[Waiver]:
    """The `[[top]]` entries. `kind`, `from` and `to` are each a name or a list of names."""
    try:
        entries = read_toml(path).get(top, []) if path.exists() else []
    except InputError as error:
        raise StepError(str(error)) from None
    waivers = []
    for number, entry in enumerate(entries if isinstance(entries, list) else [None], 1):
        keys = ("kind", "from", "to", "reason")
        values = [entry.get(key) for key in keys] if isinstance(entry, dict) else [None]
        lists: list[Any] = [value if isinstance(value, list) else [value] for value in values]
        if not all(
            words and all(isinstance(w, str) and w.strip() for w in words) for words in lists
        ):
            raise StepError(f"{path}: entry {number} of [[{top}]] needs {', '.join(keys)}")
        waivers.append(Waiver(lists[0], lists[1], lists[2], " ".join(" ".join(lists[3]).split())))
    return waivers
