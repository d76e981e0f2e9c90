"""Fills HTML templates. Every value is escaped, so text from a file stays text."""

from pathlib import Path

import jinja2

from fluxbench.report.plots import svg_data_uri
from fluxmodels.atomic import write_atomic


def write_page(path: Path, template: Path, **values: object) -> None:
    """`template` may extend "base.html", and use the filter `svg_data_uri`."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([template.parent, Path(__file__).parent]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["svg_data_uri"] = svg_data_uri
    write_atomic(path, environment.get_template(template.name).render(values))
