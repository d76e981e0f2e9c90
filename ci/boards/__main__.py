"""The command line of `make boards`."""

import json
import shutil
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from ci.boards.clock_nets import buffer_clocks, check_clock_nets
from ci.boards.fpgas import BOARDS, FpgaBoard
from ci.boards.pads import check_pads
from ci.boards.pin_timing import check_pin_timing
from ci.boards.tops import BoardTop, board_tops
from ci.steps import StepError, fresh_folder, jobs_option, out_option, run_logged, run_steps
from ci.synth.yosys import CELLS_FILE, read_design, synthesize, top_module
from fluxmodels.atomic import write_atomic

# For a clock that the constraints leave out: the Am9582's fastest X1, with a period of 62 ns.
_OTHER_CLOCKS_MHZ = 16.2
_LEAST_PLL_MHZ = 95
_SEEDS_TRIED = 5


def build_bitstream(
    top: BoardTop, board: FpgaBoard, constraints: Path, out: Path, first_seed: int = 1
) -> str:
    """Named after `constraints`. After a failure `out` holds no bitstream of that name."""
    bitstream = out / f"{constraints.stem}.{board.bitstream}"
    folder = fresh_folder(out / constraints.stem)
    bitstream.unlink(missing_ok=True)
    if not constraints.exists():
        raise StepError(f"{constraints} is missing")
    shutil.copy(constraints, folder)
    parameters = {**board.parameters, **top.parameters}
    read = read_design(top.top, top.sources, parameters, folder, board.family)
    synthesize(read, folder, f"synth_{board.family} -json {CELLS_FILE}\n")
    buffer_clocks(folder / CELLS_FILE, board)
    figures = _close_timing(board, constraints.name, folder, first_seed)
    routed = top_module(json.loads((folder / "routed.json").read_text()))
    check_pads(routed, top.three_state)
    findings = [figures, check_clock_nets(routed, board), check_pin_timing(top, folder)]
    packer = [board.find_tool(board.packer[0]), *board.packer[1:], "packed"]
    run_logged(packer, folder, folder / "pack.log")
    write_atomic(bitstream, (folder / "packed").read_bytes())
    return "; ".join(filter(None, findings))


def _close_timing(board: FpgaBoard, constraints: str, folder: Path, first_seed: int) -> str:
    """Place and route, with one seed after another until every clock meets its constraint."""
    command = [board.find_tool(board.nextpnr[0]), *board.nextpnr[1:], f"--json={CELLS_FILE}"]
    command += [f"--{board.constraints}={constraints}", f"--freq={_OTHER_CLOCKS_MHZ}"]
    command += ["--timing-allow-fail", "--report=report.json", "--write=routed.json"]
    for seed in range(first_seed, first_seed + _SEEDS_TRIED):
        run_logged([*command, "--sdf=delays.sdf", f"--seed={seed}"], folder, folder / "nextpnr.log")
        report = json.loads((folder / "report.json").read_text())
        rates = {
            net: (rate["constraint"], rate["achieved"]) for net, rate in report["fmax"].items()
        }
        missed = [
            f"{net} reaches {achieved:.1f} MHz, not {wanted:.1f}"
            for net, (wanted, achieved) in rates.items()
            if achieved < wanted
        ]
        wanted, achieved = max(rates.values(), default=(0, 0))
        if wanted < _LEAST_PLL_MHZ:
            raise StepError(
                f"nextpnr did not time the PLL's clock: {constraints} must give osc's rate"
            )
        if not missed:
            cells = report["utilization"][board.logic_cell]["used"]
            return f"{cells} cells; clk {wanted:.1f} MHz, reaches {achieved:.1f} (seed {seed})"
    raise StepError(
        f"{'; '.join(missed)}, after {_SEEDS_TRIED} seeds; see {folder / 'nextpnr.log'}"
    )


def _parameters(_: object, __: object, settings: tuple[str, ...]) -> dict[str, int]:
    pairs = [setting.partition("=")[::2] for setting in settings]
    if not all(name.isidentifier() and value.isdecimal() for name, value in pairs):
        raise click.BadParameter("give NAME=NUMBER")
    return {name: int(value) for name, value in pairs}


@click.command()
@click.argument("names", nargs=-1)
@click.option(
    "--ecp5",
    type=click.Choice(["12k", "25k", "45k", "85k"]),
    default="12k",
    show_default=True,
    help="The size of your ULX3S's FPGA.",
)
@click.option(
    "--param", multiple=True, callback=_parameters, metavar="NAME=NUMBER", help="Of the named tops."
)
@click.option("--seed", type=click.IntRange(1), default=1, help="The placer's first seed.")
@out_option("boards")
@jobs_option
def main(
    names: tuple[str, ...], ecp5: str, param: dict[str, int], seed: int, out: Path, jobs: int
) -> None:
    """Build the named bitstreams, such as am9582_hx8k or tc8600f_ulx3s, or all."""
    steps = {}
    for design, top in board_tops().items():
        for name, board in BOARDS.items():
            size = [f"--{ecp5}"] if board.family == "ecp5" else []
            steps[f"{design}_{name}"] = partial(
                build_bitstream,
                replace(top, parameters=param),
                replace(board, nextpnr=[*board.nextpnr, *size]),
                top.folder / f"{design}_{name}.{board.constraints}",
                out,
                seed,
            )
    if unknown := set(names) - set(steps):
        raise click.UsageError(f"{min(unknown)}: unknown; the names are {', '.join(steps)}")
    sys.exit(run_steps({name: steps[name] for name in names or steps}, jobs))


if __name__ == "__main__":
    main()
