"""Types of flag that the commands share."""

import os
from pathlib import Path

import click

from fluxmodels.errors import InputError


class OutputFile(click.Path):
    """`Path` drops a closing slash, which would turn a new folder's name into a file's."""

    def convert(
        self,
        value: str | os.PathLike[str],
        param: click.Parameter | None,
        ctx: click.Context | None,
    ) -> Path:
        if os.fspath(value).endswith(os.sep):
            raise InputError(f"{value}: cannot write: it is a folder")
        return Path(value)
