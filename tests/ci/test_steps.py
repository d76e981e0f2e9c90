import click
import pytest

from ci.steps import fresh_folder


def test_folder_of_an_earlier_run_is_emptied(tmp_path):
    stale = fresh_folder(tmp_path / "out") / "report.json"
    stale.touch()
    fresh_folder(tmp_path / "out")
    assert not stale.exists()


def test_any_other_folder_is_left_alone(tmp_path):
    (tmp_path / "design.v").write_text("mine")
    with pytest.raises(click.UsageError, match="--out"):
        fresh_folder(tmp_path)
    assert (tmp_path / "design.v").read_text() == "mine"
