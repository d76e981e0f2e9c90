"""Building with Verilator: the cache, awkward paths, and missing tools."""

import ctypes
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from fluxbench import verilate
from fluxbench.cache import cache_folder
from fluxbench.icarus import CompileError

COUNTER = """
module counter #(parameter STEP = 1) (input clk, output reg [7:0] count);
  always @(posedge clk) count <= count + STEP;
endmodule
"""
HARNESS = """
EXPORT int count(int clocks) {
    Model model;
    for (int edge = 0; edge < 2 * clocks; edge++) { model.pins.clk ^= 1; model.settle(); }
    return model.pins.count;
}
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = tmp_path / "with spaces"
    folder.mkdir()
    (folder / "a counter.v").write_text(COUNTER)
    (folder / "a harness.cpp").write_text(HARNESS)
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder / "the cache"))
    return folder


def build(folder, step=3):
    sources, harness = [folder / "a counter.v"], folder / "a harness.cpp"
    return verilate.build_library(sources, "counter", harness, parameters={"STEP": step})


def test_two_runs_at_once_share_one_build_which_lasts_until_an_input_changes(folder, monkeypatch):
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(build, [folder, folder])
    assert first == second
    assert first.parent == folder / "the cache" / "fluxbench"
    assert ctypes.CDLL(str(first)).count(5) == 15

    monkeypatch.setenv("CXX", "no-such-compiler")
    monkeypatch.delattr(subprocess, "Popen")
    assert build(folder) == first
    with pytest.raises(verilate.NoVerilatorError, match="no-such-compiler"):
        build(folder, step=4)
    for name in ("a counter.v", "a harness.cpp"):
        original = (folder / name).read_text()
        (folder / name).write_text(original + "// changed\n")
        with pytest.raises(verilate.NoVerilatorError):
            build(folder)
        (folder / name).write_text(original)


def test_a_change_in_an_included_file_is_a_new_build(folder, monkeypatch):
    monkeypatch.setattr(verilate, "_compile", lambda *arguments: arguments[-1].touch())
    (folder / "a counter.v").write_text('`include "body.vh"\n')
    (folder / "body.vh").write_text(COUNTER)
    before = build(folder)
    assert build(folder) == before
    (folder / "body.vh").write_text(COUNTER.replace("+", "-"))
    assert build(folder) != before


def test_a_compile_error_has_the_compilers_line(folder):
    (folder / "a counter.v").write_text(COUNTER.replace("+ STEP", "+"))
    with pytest.raises(CompileError, match=r"counter\.v:3.*syntax error"):
        build(folder)


@pytest.mark.parametrize("compiler", ["", "false"])
def test_a_missing_or_broken_compiler_is_told_from_bad_sources(folder, monkeypatch, compiler):
    monkeypatch.setenv("CXX", compiler)
    if not compiler:
        monkeypatch.setenv("PATH", str(folder))
    with pytest.raises(verilate.NoVerilatorError, match=r"C\+\+"):
        build(folder)


def test_a_cache_that_cannot_be_made_gives_way_to_a_temporary_one(folder, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder / "a counter.v"))
    assert cache_folder().is_dir()
    assert folder not in cache_folder().parents
