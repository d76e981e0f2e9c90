"""One change to one file, under a name that survives edits elsewhere in the file."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]


class Edit(NamedTuple):
    """`text` takes the place of the characters from `start` up to `stop`.

    A `label` goes into the mutant's name, in the place of a hash.
    """

    rule: str
    start: int
    stop: int
    text: str
    label: str = ""


@dataclass(frozen=True)
class Mutant:
    id: str
    path: str  # from the root of the checkout
    line: int
    source: str
    edit: Edit

    @property
    def mutated(self) -> str:
        return self.source[: self.edit.start] + self.edit.text + self.source[self.edit.stop :]

    @property
    def description(self) -> str:
        old = " ".join(self.source[self.edit.start : self.edit.stop].split())
        new = " ".join(self.edit.text.split())
        return f"{self.path}:{self.line} {self.edit.rule}: `{old}` to `{new}`"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def mutants_of(path: str, source: str, edits: Iterable[Edit]) -> list[Mutant]:
    mutants = []
    repeats: Counter[str] = Counter()
    for edit in edits:
        before = source[source.rfind("\n", 0, edit.start) + 1 : edit.start]
        after = source[edit.start :].partition("\n")[0].partition("//")[0].partition("#")[0]
        key = "".join(f"{before}|{after}|{edit.stop - edit.start}|{edit.text}".split())
        repeats[key] += 1
        name = f"{Path(path).stem}-{edit.label or digest(f'{path}{key}{repeats[key]}')}"
        mutants.append(Mutant(name, path, source.count("\n", 0, edit.start) + 1, source, edit))
    return mutants
