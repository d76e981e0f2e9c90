"""`fluxbench sources`."""

import click

from fluxbench.simulators.rtl import rtl_sources


@click.command("sources")
@click.argument("design", required=False)
def command(design: str | None) -> int:
    """Print the Verilog files of DESIGN (such as am9582, tc8600f or dpll), or of all designs."""
    for path in rtl_sources(*filter(None, [design])):
        click.echo(path)
    return 0
