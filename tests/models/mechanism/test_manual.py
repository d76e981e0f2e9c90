"""The settings have the defaults and the ranges that the manual gives them."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

from fluxmodels.errors import InputError
from fluxmodels.mechanism import Faults, MechanismSettings

MANUAL = (Path(__file__).parents[3] / "docs" / "mechanism.md").read_text()


def table_under(heading):
    """For each name in the first column, its default and the text of the next column."""
    section = MANUAL.split(f"## {heading}\n")[1].split("\n## ")[0]
    for names, defaults, beside in re.findall(r"(?m)^\| (`.*?) \| (.*?) \| (.*?) \|", section):
        names, defaults = re.findall(r"\w+", names), defaults.split(", ")
        for name, default in zip(names, defaults * len(names), strict=False):
            yield name, None if default == "`None`" else float(default), beside


@pytest.mark.parametrize(("kind", "heading"), [(MechanismSettings, "Settings"), (Faults, "Faults")])
def test_defaults(kind, heading):
    stated = {name: default for name, default, _ in table_under(heading)}
    assert stated == {field.name: field.default for field in fields(kind)}


@pytest.mark.parametrize(
    ("name", "span"), [(name, span) for name, _, span in table_under("Settings") if " to " in span]
)
def test_ranges(name, span):
    low, high = (float(end.replace(",", "")) for end in span.split(" to "))
    for inside, outside in ((low, low - 0.01), (high, high + 0.01)):
        assert getattr(MechanismSettings(**{name: inside}), name) == inside
        with pytest.raises(InputError, match=f"{name} is .* must be from"):
            MechanismSettings(**{name: outside})
