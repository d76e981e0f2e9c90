"""The command line of `make cdc`."""

import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from pathlib import Path

import click

from ci.boards.fpgas import BOARDS
from ci.boards.tops import board_tops
from ci.cdc.crossings import CrossingKind, broken_synchronizers, find_crossings, synchronizers
from ci.cdc.netlist import GateNetlist
from ci.cdc.waivers import WAIVERS_FILE, read_waivers
from ci.steps import Step, StepError, fresh_folder, jobs_option, out_option, run_steps
from ci.synth.yosys import read_design
from fluxbench.simulators.rtl import rtl_designs, rtl_folder, rtl_sources


def check_crossings(
    top: str,
    sources: Sequence[Path],
    waivers_file: Path,
    folder: Path,
    variants: Sequence[Mapping[str, int]] = ({},),
    family: str = "",
) -> str:
    """A summary, then every crossing under any of the `variants` of the parameters."""
    folder = fresh_folder(folder)
    waivers = read_waivers(waivers_file, top)
    netlists = [GateNetlist(read_design(top, sources, v, folder, family), folder) for v in variants]
    crossings = sorted({crossing for netlist in netlists for crossing in find_crossings(netlist)})
    unsafe = [crossing for crossing in crossings if crossing.kind != CrossingKind.SYNCHRONIZED]

    faults = [
        f"{name} is marked ASYNC_REG, but is not one of two stages with nothing between them"
        for name in sorted({name for netlist in netlists for name in broken_synchronizers(netlist)})
    ]
    faults += [
        f"stale waiver: `{name}` excuses nothing in {waivers_file} ({waiver.reason})"
        for waiver in waivers
        for name in waiver.stale_names(unsafe)
    ]
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    for crossing in crossings:
        reasons = (f"Waived: {waiver.reason}" for waiver in waivers if waiver.covers(crossing))
        verdict = next(reasons, "") if crossing in unsafe else "Synchronized:"
        path = f"{crossing.kind}: {crossing.source} ({crossing.source_clock}) -> {crossing.clock}"
        groups[verdict, path.removeprefix("synchronized: ")].append(crossing.register)
    listing: dict[str, list[str]] = defaultdict(list)
    for (verdict, path), registers in groups.items():
        listing[verdict].append(f"{path}: {', '.join(registers)}")
    faults += [f"not waived in {waivers_file.name}: {line}" for line in listing.get("", [])]
    text = "".join(
        f"\n    {verdict or 'Not waived:'}" + "".join(f"\n        {line}" for line in lines)
        for verdict, lines in sorted(listing.items())
    )
    (folder / "crossings.txt").write_text(f"{top}{text}\n")
    if faults:
        raise StepError("\n    ".join([f"see {folder / 'crossings.txt'}", *faults]))
    clocks = {flop.clock for flop in netlists[0].flip_flops.values()}
    return (
        f"{len(clocks)} clocks, {len(synchronizers(netlists[0]))} synchronizers, "
        f"{len(waivers)} waivers{text}"
    )


@click.command()
@click.argument("names", nargs=-1)
@out_option("cdc")
@jobs_option
def main(names: tuple[str, ...], out: Path, jobs: int) -> None:
    """List and check the clock-domain crossings of the named designs and board tops, or of all."""
    steps: dict[str, Step] = {}
    for name, design in rtl_designs().items():
        waivers = rtl_folder() / design.folders[0] / WAIVERS_FILE
        steps[name] = partial(
            check_crossings,
            design.top,
            rtl_sources(name),
            waivers,
            out / name,
            [{}, *design.variants],
        )
    for (chip, top), (board_name, board) in product(board_tops().items(), BOARDS.items()):
        name, waivers = f"{chip}_{board_name}", top.folder / WAIVERS_FILE
        steps[name] = partial(
            check_crossings,
            top.top,
            top.sources,
            waivers,
            out / name,
            [board.parameters],
            board.family,
        )
    if unknown := set(names) - set(steps):
        raise click.UsageError(f"{min(unknown)}: unknown; the names are {', '.join(steps)}")
    sys.exit(run_steps({name: steps[name] for name in names or steps}, jobs))


if __name__ == "__main__":
    main()
