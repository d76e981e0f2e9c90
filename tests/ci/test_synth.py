"""Each check of `make synth` fails on a design that deserves it."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from ci.steps import ROOT, StepError
from ci.synth.__main__ import sign_off
from ci.synth.builds import SynthesisBuild, synthesis_builds

pytestmark = pytest.mark.skipif(
    not (shutil.which("yosys") and shutil.which("nextpnr-ice40")),
    reason="yosys or nextpnr-ice40 is not on the PATH; `make synth` installs them",
)

SMALL = SynthesisBuild("small_design", (), "clk", least_mhz=10, most_cells=50)
COUNTER = "always @(posedge clk) q <= q + d;"


def sign_off_small(tmp_path, body, **limits):
    source = tmp_path / "small_design.v"
    source.write_text(
        "module small_design(input clk, other, input [7:0] d, output reg [7:0] q, output y);\n"
        f"{body}\nendmodule\n"
        "module invert(input a, output b); assign b = !a; endmodule\n"
    )
    return sign_off(replace(SMALL, sources=[source], **limits), tmp_path / "a folder")


def test_chain_through_the_bits_of_a_word_is_no_loop(tmp_path):
    chain = "wire [7:0] c = {c[6:0], 1'b1} & d; assign y = c[7];"
    assert "logic cells (at most 50), clk at" in sign_off_small(tmp_path, COUNTER + chain)


@pytest.mark.parametrize(
    ("fault", "complaint"),
    [
        ("reg held; always @* if (other) held = d[0]; assign y = held;", "latch holds .*held"),
        ("wire n; invert i(y, n); assign y = n & other;", "logic loop"),
        ("wire open; assign y = open & other;", "no driver"),
        ("assign y = d[0] & other; assign y = d[1] ^ other;", "conflicting drivers"),
        ("absent i(y);", "absent"),
    ],
)
def test_faulty_structure_is_refused(tmp_path, fault, complaint):
    with pytest.raises(StepError, match=complaint):
        sign_off_small(tmp_path, COUNTER + fault)


@pytest.mark.parametrize(
    ("limits", "complaint"),
    [
        ({"most_cells": 7}, "logic cells are more than 7"),
        ({"least_mhz": 900}, "clk reaches .* MHz, not 900"),
        ({"others_mhz": 900}, "other reaches .* MHz, not 900"),
        ({"clock": "xin"}, "no clock named xin"),
        ({"parameters": {"MISSPELT": 1}}, "MISSPELT"),
    ],
)
def test_missed_figure_is_refused(tmp_path, limits, complaint):
    second_clock = "reg [1:0] t; always @(posedge other) t <= t + 1; assign y = t[1];"
    with pytest.raises(StepError, match=complaint):
        sign_off_small(tmp_path, COUNTER + second_clock, **limits)


def test_cases_run_on_the_netlist_and_not_on_the_rtl(tmp_path, broken_copy, monkeypatch):
    copy = broken_copy("tc8600f_gates.v", "= sisel_n;", "= !sisel_n;")
    monkeypatch.setenv("FLUXBENCH_RTL", str(copy / "rtl"))
    build = replace(synthesis_builds()["tc8600f"], cases=("tc8600f.gated_outputs",))
    with pytest.raises(StepError, match=r"sim\.log"):
        sign_off(build, tmp_path / "out")
    assert "tc8600f.gated_outputs failed" in (tmp_path / "out" / "sim.log").read_text()


@pytest.mark.parametrize(("path", "status", "said"), [(None, 1, "latch"), ("", 2, "apt-get")])
def test_exit_status(tmp_path, broken_copy, path, status, said):
    latch = "reg side; always @* if (!ds_n) side = sisel_n;\n  assign head0  = side;"
    copy = broken_copy("tc8600f_gates.v", "assign head0  = sisel_n;", latch)
    environment = os.environ | {"FLUXBENCH_RTL": str(copy / "rtl")}
    if path is not None:
        environment["PATH"] = path
    command = [sys.executable, "-m", "ci.synth", "tc8600f", "--out", tmp_path / "out"]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == status
    assert said in done.stdout + done.stderr
