"""`fluxbench formats`."""

from pathlib import Path

import click

from fluxbench.report.terminal import printable
from fluxmodels.images import DISK_FORMATS, Geometry
from fluxmodels.images.formats import users_formats

_HEADINGS = ("name", "bytes", "cylinders", "sides", "sectors", "code", "kbit/s", "rpm", "suffixes")


@click.command("formats")
@click.argument("file", required=False, type=click.Path(path_type=Path, readable=False))
def command(file: Path | None) -> int:
    """List the disk formats that --format takes, or check and list those of a TOML FILE."""
    formats = users_formats(file) if file else DISK_FORMATS
    rows = [_row(name, each) for each in formats.values() for name in (each.name, *each.aliases)]
    widths = [max(map(len, column)) for column in zip(_HEADINGS, *rows, strict=True)]
    for row in (_HEADINGS, *rows):
        click.echo(printable("  ".join(map(str.ljust, row, widths)).rstrip()))
    return 0


def _row(name: str, geometry: Geometry) -> tuple[str, ...]:
    sizes = "/".join(map(str, dict.fromkeys(geometry.slots.values())))
    cells = (
        *(name, geometry.size_bytes, geometry.cylinders, geometry.sides),
        f"{geometry.sectors} x {sizes}, from {geometry.first_sector}",
        *(geometry.layout or geometry.code, geometry.rate_kbps, geometry.rpm),
        " ".join(geometry.suffixes),
    )
    return tuple(map(str, cells))
