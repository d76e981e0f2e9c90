"""Plots for pages that must stand alone."""

import base64
import io
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure_to_svg(figure: "Figure") -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", bbox_inches="tight", metadata={"Date": None})
    return text.getvalue()


def svg_data_uri(svg: str) -> str:
    """As the source of an <img>, an SVG can run no script and its ids clash with no other's."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
