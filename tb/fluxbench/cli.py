"""The `fluxbench` command: finds the subcommand, and turns every outcome into an exit status."""

import importlib
import os
import pkgutil
import signal
import sys

import click

from fluxbench import commands
from fluxbench.report.terminal import printable
from fluxmodels.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


class _LazyCommands(click.Group):
    """Imports only the command that runs, so that `decode` never waits for scipy or cocotb."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(commands.__path__))
        return sorted(name for name in names if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        return command


@click.group(cls=_LazyCommands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fluxbench")
def fluxbench() -> None:
    """A disk drive from host cable to magnetic flux.

    Exit status: 0 all well; 1 a check failed or sectors are missing; 2 bad usage, bad input or
    a missing tool.
    """


def main() -> None:
    # Work is spread over cores by track or by case; idle BLAS threads would only cost memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A terminated run unwinds like an interrupted one, and so removes its scratch files.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(fluxbench.main(prog_name="fluxbench", standalone_mode=False) or 0)
    except click.Abort:
        _stop("interrupted", INTERRUPTED)
    except click.ClickException as error:
        _stop(error.format_message(), BAD_INPUT)
    except InputError as error:
        _stop(str(error), BAD_INPUT)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _stop(f"{place}{error.strerror or error}", BAD_INPUT)


def _stop(message: str, status: int) -> None:
    click.echo(f"fluxbench: {printable(message)}", err=True)
    sys.exit(status)
