import json
import os
import shutil
from pathlib import Path

import pytest

from fluxbench.simulators.rtl import rtl_folder
from support.cli import assert_refused, fluxbench

ROW = "am9582.ac36"
OTHER_ROW = "am9582.selen"


def statuses(folder):
    rows = json.loads((folder / "conformance.json").read_text())["rows"]
    return {row["id"]: row["status"] for row in rows}


@pytest.mark.parametrize("word", ["z80", "am9582.ac99", "am9582."])
def test_unknown_word_leaves_the_old_report(tmp_path, word):
    report = tmp_path / "conformance.json"
    report.write_text("old")
    assert_refused(fluxbench("sim", word, "--out", tmp_path), word)
    assert report.read_text() == "old"


def test_missing_simulator_says_what_to_install(tmp_path):
    done = fluxbench("sim", ROW, cwd=tmp_path, env=os.environ | {"PATH": str(tmp_path)})
    assert_refused(done, "iverilog", "apt-get install")


def test_broken_design_fails_and_says_how_to_repeat_it(tmp_path):
    rtl = shutil.copytree(rtl_folder(), tmp_path / "rtl")
    top = rtl / "am9582" / "am9582.v"
    top.write_text(top.read_text().replace("1'bz", "1'b0"))
    environment = os.environ | {"FLUXBENCH_RTL": "rtl"}
    done = fluxbench("sim", OTHER_ROW, "--seed", 5, cwd=tmp_path, env=environment)
    assert done.returncode == 1
    assert "Repeat it: fluxbench sim am9582." in done.stdout and "--seed 5" in done.stdout
    assert statuses(tmp_path / "build")[OTHER_ROW] == "fail"
    assert list((tmp_path / "build" / "waves").glob("failed_*.vcd"))


def test_shards_share_out_every_case_once():
    whole = fluxbench("sim", "am9582", "--list").stdout.split()
    shards = [fluxbench("sim", "am9582", "--list", "--shard", f"{k}/3") for k in (1, 2, 3)]
    assert whole and sorted(name for done in shards for name in done.stdout.split()) == whole
    assert_refused(fluxbench("sim", "--shard", "4/3"), "4/3")


def test_shards_merge_into_one_report(tmp_path):
    for shard in (1, 2):
        words = ["sim", ROW, OTHER_ROW, "--shard", f"{shard}/2", "--out", shard]
        assert fluxbench(*words, cwd=tmp_path).returncode == 0
    assert fluxbench("merge", 1, 2, cwd=tmp_path).returncode == 0
    merged = statuses(tmp_path / "build")
    assert merged[ROW] == merged[OTHER_ROW] == "pass"
    assert fluxbench("merge", 1, 2, "--complete", cwd=tmp_path).returncode == 1
    assert_refused(fluxbench("merge", 3, cwd=tmp_path), "3")
    damaged = next(tmp_path.glob("1/cases/*/result.json"))
    damaged.write_text("{")
    assert_refused(fluxbench("merge", 1, cwd=tmp_path), damaged.parent.name)


def test_sources_lists_one_design():
    paths = [Path(line) for line in fluxbench("sources", "am9582").stdout.splitlines()]
    assert {path.parent.name for path in paths} == {"dpll", "am9582"}
    assert all(path.is_file() for path in paths)
