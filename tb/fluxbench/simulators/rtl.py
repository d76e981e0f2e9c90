"""Where the RTL is, and the table of its designs, rtl/designs.toml."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fluxmodels.errors import InputError
from fluxmodels.toml_file import read_toml

TABLE_FILE = "designs.toml"
LIST_FILE = "sources.f"


@dataclass(frozen=True)
class RtlDesign:
    """One entry of the table, whose head explains the keys."""

    top: str
    folders: Sequence[str]
    description: str = ""
    benches: Sequence[str] = ()
    coverage: Sequence[str] = ()
    tests: Sequence[str] = ()
    parameters: Mapping[str, str] = field(default_factory=dict)
    variants: Sequence[Mapping[str, int]] = ()
    synthesis: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    board: Mapping[str, Any] = field(default_factory=dict)


def rtl_folder() -> Path:
    """The wheel's copy, or the checkout's. `FLUXBENCH_RTL` swaps in a mutant or a netlist."""
    other = os.environ.get("FLUXBENCH_RTL")
    return Path(other).resolve() if other else _own_folder()


def rtl_designs() -> dict[str, RtlDesign]:
    """The table of `rtl_folder()`, or ours if that folder has none."""
    path = rtl_folder() / TABLE_FILE
    path = path if path.exists() else _own_folder() / TABLE_FILE
    designs = {}
    for name, keys in read_toml(path).items():
        try:
            designs[name] = RtlDesign(**{"top": name, **keys})
        except TypeError as error:
            raise InputError(
                f"{path}: [{name}]: {str(error).partition('() ')[2] or error}"
            ) from None
        folders = designs[name].folders
        if not (folders and isinstance(folders, list) and all(type(f) is str for f in folders)):
            raise InputError(f"{path}: [{name}]: `folders` must be a list of folder names")
    return designs


def rtl_sources(*names: str) -> list[Path]:
    """The Verilog files of the named designs, or of all.

    A `FLUXBENCH_RTL` folder may list its files in a sources.f, beside a table or in place of one.
    """
    root, designs = rtl_folder(), rtl_designs()
    if unknown := set(names) - set(designs):
        raise InputError(f"{min(unknown)}: unknown design; the designs are {', '.join(designs)}")
    wanted = {root / folder for name in names or designs for folder in designs[name].folders}
    others = {root / folder for design in designs.values() for folder in design.folders} - wanted
    listed = []
    if root != _own_folder() and (root / LIST_FILE).exists():
        words = (root / LIST_FILE).read_text("utf-8-sig", errors="replace").split()
        listed = [root / word for word in words if others.isdisjoint((root / word).parents)]
        if not (root / TABLE_FILE).exists():
            return listed
    found = sorted(path for folder in wanted for path in folder.glob("[!.]*.v"))
    if not found:
        raise InputError(f"{root}: no {LIST_FILE}, and no Verilog in the folders of {TABLE_FILE}")
    return found + [path for path in listed if path not in found and path.exists()]


def _own_folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    shipped = package / "rtl"
    return shipped if shipped.is_dir() else package.parents[1] / "rtl"
