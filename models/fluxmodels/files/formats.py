"""The table of flux file formats. A new format is one module and one line of `FORMATS`."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from fluxmodels.errors import InputError
from fluxmodels.files import hfe, hfe_writer, scp, scp_writer, sigrok, vcd
from fluxmodels.files.capture import Capture
from fluxmodels.files.csv.reader import is_csv, open_csv
from fluxmodels.files.input_file import InputFile
from fluxmodels.files.kryoflux.sets import is_kryoflux, open_kryoflux
from fluxmodels.files.written_tracks import DiskSettings, PlacedFlux


class FluxFormat(NamedTuple):
    """An input is recognized by its signature, and an output by one of the `suffixes`."""

    title: str
    suffixes: tuple[str, ...]
    recognizes: Callable[[InputFile], bool]
    read: Callable[[InputFile], Capture]
    write: Callable[[Path, Iterable[PlacedFlux], DiskSettings], None] | None = None


def either(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} or {words[-1]}"


# The first format that recognizes a file reads it, so those with weak signatures come last.
FORMATS = (
    FluxFormat("SCP", (".scp",), scp.is_scp, scp.open_scp, scp_writer.write_disk),
    FluxFormat("HFE", (".hfe",), hfe.is_hfe, hfe.open_hfe, hfe_writer.write_disk),
    FluxFormat("sigrok", (".sr",), sigrok.is_sigrok, sigrok.open_sigrok),
    # Not .raw, which sector images use too.
    FluxFormat("KryoFlux", (".zip",), is_kryoflux, open_kryoflux),
    FluxFormat("VCD", (".vcd",), vcd.is_vcd, vcd.open_vcd),
    FluxFormat("CSV", (".csv",), is_csv, open_csv),
)
READ_TITLES = either([each.title for each in FORMATS])
FLUX_SUFFIXES = tuple(suffix for each in FORMATS for suffix in each.suffixes)
_WRITERS = {suffix: each.write for each in FORMATS if each.write for suffix in each.suffixes}
WRITTEN_SUFFIXES = tuple(_WRITERS)


def flux_format(path: str | os.PathLike[str]) -> str:
    """The format that `path` would be written in, such as "scp". Any other name is refused."""
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"{path}: the name of a flux file must end in {either(WRITTEN_SUFFIXES)}")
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
    """Write (cylinder, side, flux) tracks in the format that the suffix names, atomically."""
    _WRITERS[f".{flux_format(path)}"](Path(path), tracks, DiskSettings(rate_kbps, rpm, code, tpi))
