"""Outcomes on disk, a file a mutant, so that a run can resume and shards can be put together."""

import json
import tomllib
from collections import Counter
from dataclasses import asdict, dataclass, field
from functools import cache
from math import inf
from pathlib import Path

from ci.mutate.mutant import Mutant, digest
from ci.mutate.trial import Check
from fluxmodels.atomic import write_atomic


@dataclass
class MutantRecord:
    """Holds while the mutated file is as it was. `passed` are the checks that missed the mutant."""

    path: str
    source_digest: str
    caught_by: str = ""
    passed: list[str] = field(default_factory=list)


class Ledger:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def outcome(self, mutant: Mutant) -> MutantRecord:
        blank = MutantRecord(mutant.path, digest(mutant.source))
        stored = self._read(self._folder / f"{mutant.id}.json")
        return stored if stored and stored.source_digest == blank.source_digest else blank

    def record(self, mutant: Mutant, outcome: MutantRecord) -> None:
        document = {"format": 1, **asdict(outcome)}
        write_atomic(self._folder / f"{mutant.id}.json", json.dumps(document))

    def likeliest_first(self, mutant: Mutant, checks: list[Check]) -> list[Check]:
        """By catches for each second so far, those in the same file counting most.

        A check that caught this mutant before its file was edited goes first.
        """
        earlier = self._read(self._folder / f"{mutant.id}.json")
        catches: Counter[str] = Counter()
        tries: Counter[str] = Counter()
        for outcome in filter(None, map(self._read, self._folder.glob("*.json"))):
            weight = 10 if outcome.path == mutant.path else 1
            catches[outcome.caught_by] += weight
            tries.update(dict.fromkeys([outcome.caught_by, *outcome.passed], weight))

        def catches_per_second(check: Check) -> float:
            if earlier and earlier.caught_by == check.name:
                return inf
            # Variants of one function tend to miss together, so each waits for other functions.
            family = check.name.partition("-")[0]
            siblings_before = sum(
                c.name.startswith(f"{family}-") and c.name < check.name for c in checks
            )
            chance = (catches[check.name] + 1 / (1 + siblings_before)) / (tries[check.name] + 10)
            return chance / (check.cost_s + 1)

        return sorted(checks, key=catches_per_second, reverse=True)

    @staticmethod
    def _read(path: Path) -> MutantRecord | None:
        try:
            stored = json.loads(path.read_bytes())
            return MutantRecord(**stored) if stored.pop("format") == 1 else None
        except (OSError, ValueError, KeyError, TypeError):
            return None


@cache
def explained() -> dict[str, tuple[str, str]]:
    """Mutants that no test should catch: whether each is `equivalent` or `allowed`, and why."""
    equivalent, allowed = (
        tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text())
        for name in ("equivalent", "allowed")
    )
    return {name: ("equivalent", reason) for name, reason in equivalent.items()} | {
        name: ("allowed", reason) for reason, names in allowed.items() for name in names
    }
