"""`fluxbench decode`."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from fluxbench.commands._flag_types import OutputFile
from fluxbench.decode import DiskResult, Options, decode_capture
from fluxbench.decode.document import write_json
from fluxbench.decode.sector_map import map_lines, totals
from fluxbench.decode.settings import RETRIES
from fluxbench.report.terminal import printable
from fluxbench.simulators.harness import SIMULATORS
from fluxmodels.atomic import STANDARD_OUTPUT, require_outputs
from fluxmodels.codes import Code
from fluxmodels.errors import InputError
from fluxmodels.files import TIME_UNITS, Capture, open_capture, parse_sample_rate
from fluxmodels.files.formats import READ_TITLES, WRITTEN_SUFFIXES
from fluxmodels.files.kryoflux.sets import STREAM_NAME
from fluxmodels.files.units import SIGNALS
from fluxmodels.images.formats import format_file
from fluxmodels.tracks import LAYOUTS, Layout, load_layouts

_OUT = OutputFile()


_HELP = f"""Read a capture's sectors through the Am9582's RTL.

FILE is {READ_TITLES}. The code, data rate and track layout are detected for each track.
Exit status 0 means that nothing of the disk was lost on the tracks captured.
"""
# Greaseweazle's name for "whatever the tracks hold".
_ANY_FORMAT = "ibm.scan"


@click.command("decode", help=_HELP)
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option(
    "-o",
    "--output",
    "image",
    type=_OUT,
    metavar="IMAGE",
    help="Write a sector image: raw, or .imd, .d88 or .edsk.",
)
@click.option(
    "--json", "json_path", type=_OUT, metavar="FILE", help="Write each sector's ID and status."
)
@click.option("--html", "page_path", type=_OUT, metavar="FILE", help="Write a page of flux plots.")
@click.option("--sim", type=click.Choice(SIMULATORS), help="[default: verilator if it can build]")
@click.option(
    "--code",
    type=click.Choice([code.value for code in Code], case_sensitive=False),
    help="Try only this code.",
)
@click.option("--rate", "rate_kbps", type=float, metavar="KBIT/S", help="Data rate as captured.")
@click.option(
    "--layout",
    "layout_words",
    multiple=True,
    metavar="NAME|FILE",
    help=f"Try only this track layout: {', '.join(LAYOUTS)}, or a TOML file. Repeatable.",
)
@click.option("--all-turns", is_flag=True, help="Read every revolution, and compare the copies.")
@click.option(
    "--retries",
    type=click.IntRange(0, len(RETRIES)),
    default=len(RETRIES),
    show_default=True,
    help="How many other loop settings to try on a bad sector.",
)
@click.option("-j", "--jobs", type=click.IntRange(1), help="Parallel tracks.  [default: all cores]")
@click.option("--channel", metavar="NAME", help="The logic analyser's channel with the read data.")
@click.option(
    "--index-channel", metavar="NAME", help="The analyser's channel with the index pulse."
)
@click.option("--time-unit", type=click.Choice(TIME_UNITS), help="The unit of a CSV file's times.")
@click.option("--sample-rate", metavar="RATE", help="For a file that counts samples: 24MHz, say.")
@click.option(
    "--signal",
    type=click.Choice(SIGNALS, case_sensitive=False),
    help="Whether the analyser saw a pulse for each flux transition, or a level that toggles.",
)
@click.option(
    "--format",
    "format_name",
    metavar="NAME|FILE",
    help="The disk's format: one of `fluxbench formats`, or a TOML file.",
)
@click.option("--cylinders", metavar="COUNT", help="How many the disk has, such as 80.")
@click.option("--sides", type=click.IntRange(1, 2), help="How many the disk has.")
@click.option(
    "--step", type=click.IntRange(1, 2), help="2 for a 40-track disk in an 80-track drive, else 1."
)
def command(
    file: Path,
    image: Path | None,
    json_path: Path | None,
    page_path: Path | None,
    sim: str | None,
    code: str | None,
    rate_kbps: float | None,
    layout_words: tuple[str, ...],
    all_turns: bool,
    retries: int,
    jobs: int | None,
    channel: str | None,
    index_channel: str | None,
    time_unit: str | None,
    sample_rate: str | None,
    signal: str | None,
    format_name: str | None,
    cylinders: str | None,
    sides: int | None,
    step: int | None,
) -> int:
    options = Options(
        simulator=sim,
        layouts=[layout for word in layout_words or LAYOUTS for layout in _layouts(word)],
        code=Code(code) if code else None,
        rate_kbps=rate_kbps,
        all_turns=all_turns,
        retries=retries,
        profile=page_path is not None,
        format=None if format_name == _ANY_FORMAT else format_name,
        cylinders=None if cylinders is None else _cylinder_count(cylinders),
        sides=sides,
        step=step,
    )
    outputs = [path for path in (image, json_path, page_path) if path]
    _check_outputs(outputs, file, layout_words, format_name)
    if image and image.suffix.lower() in WRITTEN_SUFFIXES:
        raise InputError(f"{image}: decode writes sectors, not flux; name it .img or .imd")
    capture = open_capture(
        file,
        channel=channel,
        index_channel=index_channel,
        time_unit=time_unit,
        sample_rate_hz=parse_sample_rate(sample_rate) if sample_rate else None,
        signal=signal,
    )
    with _progress_bar(len(capture.tracks)) as progress:
        result = decode_capture(
            capture, options=options, jobs=jobs, progress=progress, notify=_warn
        )
    result = result.for_image(image) if image else result
    lines = [*map_lines(result), *result.notes, *result.losses, totals(result)]
    if image and result.image.empty:
        lines.append(f"{image} is not written, as it would hold no sector's data")
    elif image:
        lines.append(f"wrote {image}, {result.save(image).size_bytes} bytes")
    if json_path:
        write_json(json_path, result)
    if page_path:
        _write_page(page_path, capture, result)
    # An output that goes to standard output must have it to itself.
    click.echo(printable("\n".join(lines)), err=STANDARD_OUTPUT in outputs)
    return 0 if result.complete else 1


def _cylinder_count(text: str) -> int:
    """Also takes the range that `write --cylinders` takes, if it starts at 0."""
    if match := re.fullmatch(r"\s*(0\s*-\s*)?([0-9]{1,9})\s*", text):
        return int(match[2]) + bool(match[1])
    raise InputError(f"--cylinders {text}: give the disk's number of cylinders, such as 80")


def _layouts(word: str) -> list[Layout]:
    if word.lower() in LAYOUTS:
        return [LAYOUTS[word.lower()]]
    if not Path(word).exists():
        raise InputError(f"--layout {word}: neither a file nor one of {', '.join(LAYOUTS)}")
    return list(load_layouts(Path(word)).values())


def _check_outputs(
    outputs: list[Path], capture: Path, layout_words: tuple[str, ...], format_name: str | None
) -> None:
    inputs = {Path(word): "the layout file" for word in layout_words if word.lower() not in LAYOUTS}
    if format_name and (path := format_file(format_name)):
        inputs[path] = "the format file"
    require_outputs(outputs, inputs | {capture: "the capture itself"})
    for path in outputs:
        if STREAM_NAME.fullmatch(path.name) and path.exists():
            raise InputError(f"{path}: cannot write: it is named as a stream of a KryoFlux capture")


def _write_page(path: Path, capture: Capture, result: DiskResult) -> None:
    from fluxbench.decode.page import write_decode_page  # jinja2 is slow to import

    write_decode_page(path, capture, result)


@contextmanager
def _progress_bar(track_count: int) -> Iterator[Callable[[float], None]]:
    if not sys.stderr.isatty():
        yield lambda done: None
        return
    from tqdm import tqdm  # slow to import

    tqdm.monitor_interval = 0  # its thread would be running as the workers are forked
    with tqdm(
        total=track_count, leave=False, bar_format="{l_bar}{bar}| {elapsed}<{remaining}"
    ) as bar:
        yield lambda done: bar.update(max(min(done, track_count) - bar.n, 0))


def _warn(message: str) -> None:
    click.echo(f"fluxbench: {message}", err=True)
