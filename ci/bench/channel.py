"""`fluxbench channel` on each example board, with every output."""

from collections.abc import Iterator
from pathlib import Path

from ci.bench.measure import FLUXBENCH, Figure, measure

_EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "boards"


def figures(scratch: Path) -> Iterator[Figure]:
    outputs = [f"--{kind}={scratch / kind}" for kind in ("json", "html", "spice")]
    for board in sorted(_EXAMPLES.glob("*.toml")):
        usage = measure([*FLUXBENCH, "channel", board, *outputs])
        yield Figure(f"channel: {board.name}", usage.wall_s, "s", at_most=30)
