"""Icarus and Verilator are interchangeable, and one stands in for the other."""

import os
import shutil
from dataclasses import replace

import numpy as np
import pytest

from decode.judging import assert_holds, decoded
from decode.made_tracks import one_turn_scp, pulse_times, random_sectors, track_cells
from fluxbench.decode.reader_model import compiled
from fluxbench.decode.separator import Mark, RtlSeparator
from fluxbench.decode.settings import CHIP, CHIP_DUMP, RETRIES, Framing
from fluxbench.simulators.harness import SIMULATORS
from fluxmodels.codes import marks
from fluxmodels.tracks import LAYOUTS, SectorSpec, build_track, cells_to_flux
from support.cli import assert_refused, fluxbench
from support.flux_files import saved

MARKS = {"ibm-fm": Mark(marks.FM_ID), "ibm-mfm": Mark(marks.MFM_A1, triple=True), "wd-rll": None}


@pytest.mark.parametrize("name", MARKS)
def test_both_give_the_same_cells_with_every_setting(name):
    layout, rng = LAYOUTS[name], np.random.default_rng(1)
    track = build_track(layout, [SectorSpec(0, 0, 1, rng.bytes(256))])
    start_ns = 1000.0 * next(field.sync for field in track.fields if field.kind == "id")
    # So much jitter that pulses fall on the edges of windows, and some share one.
    flux = cells_to_flux(track.cells, 500e3, code=layout.code, jitter_ns=110, peak_shift_ns=150)
    span_ns = (start_ns, start_ns + 80 * 16_000)

    def read(separator, setting):
        if MARKS[name] and setting.framing in (Framing.MARK, Framing.DUMP):
            stream = separator.find_mark(setting, MARKS[name], *span_ns, 40)
        else:
            stream = separator.run_free(replace(setting, framing=Framing.FREE), *span_ns)
        return stream and (stream.cells.tolist(), stream.errors.tolist())

    streams = []
    for simulator_name in SIMULATORS:
        with compiled(simulator_name) as simulator, simulator.start() as play:
            separator = RtlSeparator(play, flux, layout.code, 1000)
            streams.append([read(separator, s) for s in (CHIP, CHIP_DUMP, *RETRIES)])
    assert streams[0] == streams[1]
    assert sum(len(stream[0]) for stream in streams[0] if stream) > 30_000


@pytest.fixture
def small_capture():
    rng = np.random.default_rng(1)
    sectors = random_sectors(rng, [1, 2, 3], 128)
    return one_turn_scp({0: pulse_times(track_cells("mfm", sectors), 250, rng)}), sectors


def test_both_give_the_same_sectors(small_capture, tmp_path):
    content, sectors = small_capture
    first, second = (decoded(tmp_path, content, simulator=name) for name in SIMULATORS)
    assert (first.simulator, second.simulator) == SIMULATORS
    assert first.tracks == second.tracks
    assert_holds(second, {0: sectors})


def bare_machine(folder, *programs):
    """An environment with an empty cache, and only these programs on the path."""
    (folder / "bin").mkdir()
    for program in programs:
        (folder / "bin" / program).symlink_to(shutil.which(program))
    return os.environ | {"PATH": str(folder / "bin"), "XDG_CACHE_HOME": str(folder), "CXX": ""}


def test_with_no_compiler_icarus_is_used_and_it_is_said(small_capture, tmp_path):
    capture, machine = saved(tmp_path, small_capture[0]), bare_machine(tmp_path, "iverilog", "vvp")
    done = fluxbench("decode", capture, env=machine)
    assert done.returncode == 0
    assert "using Icarus" in done.stderr
    assert "apt-get install" in done.stderr
    assert len(done.stderr.splitlines()) == 1
    assert "3 good sectors" in done.stdout
    assert_refused(fluxbench("decode", capture, "--sim", "verilator", env=machine), "install")


@pytest.mark.parametrize("flags", [[], ["--sim", "icarus"]])
def test_with_no_simulator_nothing_is_written(flags, small_capture, tmp_path):
    capture, image = saved(tmp_path, small_capture[0]), saved(tmp_path, "old", "out.img")
    done = fluxbench("decode", capture, "-o", image, *flags, env=bare_machine(tmp_path))
    assert_refused(done, "iverilog")
    assert image.read_text() == "old"
