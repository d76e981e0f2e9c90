"""`fluxbench sources`."""

import click

from fluxbench.simulators.rtl import rtl_sources

_FOLDERS = {"am9582": ("dpll", "am9582"), "tc8600f": ("tc8600f",), "dpll": ("dpll",)}


@click.command("sources")
@click.argument("design", required=False, type=click.Choice(list(_FOLDERS)))
def command(design: str | None) -> int:
    """Print the Verilog files of one design, or of all, a path a line."""
    for path in rtl_sources(*_FOLDERS.get(design or "", ())):
        click.echo(path)
    return 0
