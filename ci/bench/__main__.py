"""Prints the figures of the topics named, or of all, and writes build/bench.json."""

import importlib
import json
import pkgutil
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

from ci.bench.measure import Figure
from fluxmodels.atomic import write_atomic

TOPICS = [
    module.name
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
    if module.name != "measure" and not module.name.startswith("_")
]


def describe(figure: Figure) -> str:
    bounds = {"at most": figure.at_most, "at least": figure.at_least}
    limit = ", ".join(f"{word} {value:.4g}" for word, value in bounds.items() if value is not None)
    verdict = f"{limit}: {'met' if figure.met else 'MISSED'}" if limit else ""
    return f"  {figure.name:<68}{figure.value:>9.4g} {figure.unit:<8}{verdict}".rstrip()


def main(topics: list[str]) -> int:
    if unknown := set(topics) - set(TOPICS):
        print(f"unknown topic {unknown.pop()}; the topics are {', '.join(TOPICS)}", file=sys.stderr)
        return 2
    figures = []
    for topic in topics or TOPICS:
        print(topic, flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            for figure in importlib.import_module(f"ci.bench.{topic}").figures(Path(scratch)):
                print(describe(figure), flush=True)
                figures.append(figure)
    Path("build").mkdir(exist_ok=True)
    document = {"format": 1, "figures": [asdict(figure) for figure in figures]}
    write_atomic(Path("build/bench.json"), json.dumps(document, indent=1) + "\n")
    return 0 if all(figure.met for figure in figures) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
