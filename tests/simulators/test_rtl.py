"""The table of designs, and folders of RTL that users bring."""

import shutil

import pytest

from ci.mutate.trial import designs_of
from ci.package.lists import file_lists
from ci.steps import ROOT
from ci.synth.builds import synthesis_builds
from fluxbench.simulators.rtl import rtl_sources
from fluxmodels.errors import InputError


@pytest.fixture
def rtl(tmp_path, monkeypatch):
    monkeypatch.setenv("FLUXBENCH_RTL", str(tmp_path / "my rtl"))
    return shutil.copytree(ROOT / "rtl", tmp_path / "my rtl")


def test_a_new_chip_needs_only_its_entry(rtl):
    (rtl / "wd9216").mkdir()
    (rtl / "wd9216/wd9216.v").touch()
    with (rtl / "designs.toml").open("a") as table:
        table.write('[wd9216]\nfolders = ["wd9216", "dpll"]\n')
        table.write('synthesis.wd9216 = {clock = "clk", least_mhz = 8}\n')
    assert rtl_sources("wd9216") == [*sorted(rtl.glob("dpll/*.v")), rtl / "wd9216/wd9216.v"]
    assert synthesis_builds()["wd9216"].top == "wd9216"
    assert list(designs_of("rtl/wd9216/wd9216.v")) == ["wd9216"]
    assert 'depend: ["fluxbench:cores:dpll"]' in file_lists()[ROOT / "wd9216.core"]


def test_folder_with_only_a_list_gives_just_what_it_lists(rtl):
    (rtl / "designs.toml").unlink()
    (rtl / "sources.f").write_bytes(b"mine.v\r\ndpll/dpll.v\r\ntc8600f/tc8600f.v\r\n")
    assert rtl_sources() == [rtl / "mine.v", rtl / "dpll/dpll.v", rtl / "tc8600f/tc8600f.v"]
    assert rtl_sources("am9582") == [rtl / "mine.v", rtl / "dpll/dpll.v"]


def test_file_added_to_the_list_beside_a_table_is_not_ignored(rtl):
    (rtl / "mine.v").touch()
    with (rtl / "sources.f").open("a") as sources:
        sources.write("mine.v\n")
    assert rtl / "mine.v" in rtl_sources()


@pytest.mark.parametrize("entry", ['[x]\nfolder = ["x"]', '[x]\nfolders = "x"', "x = 1"])
def test_bad_entry_is_named(rtl, entry):
    (rtl / "designs.toml").write_text(entry)
    with pytest.raises(InputError, match=r"designs.toml: \[x\]"):
        rtl_sources()
