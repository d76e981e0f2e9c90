"""Write flux in the format that the file's name asks for."""

import os
from collections.abc import Iterable
from pathlib import Path

from fluxmodels.errors import InputError
from fluxmodels.files.hfe_writer import write_hfe
from fluxmodels.files.scp_writer import write_scp
from fluxmodels.files.turns import PlacedFlux

FLUX_SUFFIXES = (".scp", ".hfe")


def flux_format(path: str | os.PathLike[str]) -> str:
    """Either "scp" or "hfe". Call it before a long run, to refuse any other name early."""
    suffix = Path(path).suffix.lower()
    if suffix not in FLUX_SUFFIXES:
        raise InputError(f"{path}: the name of a flux file must end in .scp or .hfe")
    return suffix[1:]


def write_flux(
    path: str | os.PathLike[str],
    tracks: Iterable[PlacedFlux],
    *,
    rate_kbps: float,
    rpm: float = 300,
    code: str = "mfm",
    tpi: int = 48,
) -> None:
    """Write (cylinder, side, flux) tracks as SCP or HFE. The file appears whole or not at all."""
    if flux_format(path) == "scp":
        write_scp(path, tracks, rpm=rpm, tpi=tpi)
    else:
        write_hfe(path, tracks, rate_kbps=rate_kbps, rpm=rpm, code=code)
