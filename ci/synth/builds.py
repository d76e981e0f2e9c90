"""The place-and-route runs that rtl/designs.toml asks for. Its head explains the keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fluxbench.simulators.rtl import rtl_designs, rtl_sources


@dataclass(frozen=True)
class SynthesisBuild:
    top: str
    sources: Sequence[Path]
    clock: str
    least_mhz: float
    most_cells: int | None = None
    parameters: Mapping[str, int] = field(default_factory=dict)
    others_mhz: float = 16
    cases: Sequence[str] = ()


def synthesis_builds() -> dict[str, SynthesisBuild]:
    return {
        build: SynthesisBuild(design.top, rtl_sources(name), **keys)
        for name, design in rtl_designs().items()
        for build, keys in design.synthesis.items()
    }
