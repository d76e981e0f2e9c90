"""The board tops that rtl/designs.toml asks for. Its head explains the keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fluxbench.simulators.rtl import rtl_designs, rtl_folder, rtl_sources


@dataclass(frozen=True)
class BoardTop:
    folder: Path
    sources: Sequence[Path]
    top: str
    parameters: Mapping[str, int] = field(default_factory=dict)
    three_state: Sequence[str] = ()
    setup_hold_ns: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    delay_ns: Mapping[str, Mapping[str, float]] = field(default_factory=dict)


def board_tops() -> dict[str, BoardTop]:
    """By design. Each has its own file, and every file of rtl/boards that is no other top."""
    folder = rtl_folder() / "boards"
    boards = {name: design.board for name, design in rtl_designs().items() if design.board}
    tops = {board["top"] for board in boards.values()}
    shared = [path for path in sorted(folder.glob("*.v")) if path.stem not in tops]
    return {
        name: BoardTop(folder, [*rtl_sources(name), *shared, folder / f"{board['top']}.v"], **board)
        for name, board in boards.items()
    }
