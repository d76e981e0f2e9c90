"""`fluxbench margin` on am9582: the ten points from an empty cache, and then the whole report.

Beside them stands the example's counter separator, measured the same way in the same run.
"""

import json
from collections.abc import Iterator
from pathlib import Path

from ci.bench.measure import FLUXBENCH, Figure, Usage, measure

_COUNTER = Path(__file__).resolve().parents[2] / "examples/counter_separator/counter_separator.toml"


def figures(scratch: Path) -> Iterator[Figure]:
    def run(*words: str | Path) -> tuple[Usage, float]:
        report = scratch / "margin.json"
        own_cache = ["env", f"XDG_CACHE_HOME={scratch.resolve() / 'cache'}"]
        usage = measure([*own_cache, *FLUXBENCH, "margin", *words, "--jobs=2", "--json", report])
        return usage, json.loads(report.read_text())["worst_margin_percent"]

    usage, worst_percent = run("--points-only")
    yield Figure("am9582: ten points on two cores, with the compile", usage.wall_s, "s", at_most=60)
    yield Figure("am9582: CPU time of that", usage.cpu_s, "s")
    yield Figure("am9582: worst margin of the ten points", worst_percent, "%", at_least=80)
    usage, _ = run()
    yield Figure("am9582: the whole report, compiled already", usage.wall_s, "s")
    yield Figure("am9582: memory of that", usage.peak_mb, "MB")
    usage, worst_percent = run("--points-only", "--exhaustive")
    yield Figure("am9582: ten points, every step at every phase", usage.wall_s, "s")
    yield Figure("am9582: worst margin of those", worst_percent, "%", at_least=80)
    usage, worst_percent = run(_COUNTER, "--points-only")
    yield Figure("counter separator: ten points, with the compile", usage.wall_s, "s")
    yield Figure("counter separator: worst margin of the ten points", worst_percent, "%")
