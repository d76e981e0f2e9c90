"""`fluxbench channel`."""

import json
from pathlib import Path

import click

from fluxbench.channel.board_file import read_board
from fluxbench.channel.document import to_document
from fluxbench.channel.spread import Spread, measure_spread
from fluxbench.channel.tables import format_text
from fluxbench.commands._flag_types import OutputFile
from fluxmodels.amplifiers import spice
from fluxmodels.atomic import STANDARD_OUTPUT, require_outputs, write_atomic

_OUT = OutputFile()


@click.command("channel")
@click.argument("board", type=click.Path(path_type=Path), metavar="BOARD.toml")
@click.option("--json", "json_path", type=_OUT, metavar="FILE", help="Write every result as JSON.")
@click.option("--html", "html_path", type=_OUT, metavar="FILE", help="Write a page of plots.")
@click.option("--spice", "spice_path", type=_OUT, metavar="FILE", help="Write an ngspice netlist.")
def command(
    board: Path, json_path: Path | None, html_path: Path | None, spice_path: Path | None
) -> int:
    """Check a drive's read/write board: its response, window margin and ratings.

    BOARD.toml names an amplifier, its components, a head and a medium. The exit status is 1 if
    the board breaks a rating or misreads, at any corner or tolerance.
    """
    outputs = [path for path in (json_path, html_path, spice_path) if path]
    require_outputs(outputs, {board: "the board file itself"})
    spread = measure_spread(read_board(board))
    document = to_document(spread)
    # An output on a pipe has it to itself.
    click.echo(format_text(document), err=STANDARD_OUTPUT in outputs)
    if json_path:
        write_atomic(json_path, json.dumps(document, indent=1, allow_nan=False) + "\n")
    if spice_path:
        write_atomic(spice_path, _netlist(board.name, spread))
    if html_path:
        from fluxbench.channel.page import write_channel_page  # matplotlib is slow to import

        write_channel_page(html_path, board.name, spread, document)
    return 0 if document["passed"] else 1


def _netlist(board_name: str, spread: Spread) -> str:
    name, zone = next(iter(spread.nominal.zones.items()))
    circuits = [spice.read_circuit(zone.stages)]
    if zone.reversal:
        interval_ns = zone.reversal.times_ns[-1]
        circuits.append(spice.write_circuit(zone.head, zone.write_ma, zone.swing_v, interval_ns))
    return spice.netlist(f"{board_name}: nominal values, set for the {name} tracks", *circuits)
