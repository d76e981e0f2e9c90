"""Holds each corner in its place. The benches alone would let it drift to the datasheet's limits.

corners.csv is the model's own output, so it shows a change, not that the model is right. After a
change that is meant, renew it with `python tests/models/amplifiers/test_corners.py`.
"""

import csv
import importlib
from pathlib import Path

import numpy as np
import pytest

from fluxbench.benches.amplifiers import instruments as lab
from fluxmodels.amplifiers import AMPLIFIERS, CORNERS, Bh6626fs, Ha16642, amplifier_for

TABLE = Path(__file__).with_name("corners.csv")


def as_in_a_drive(name, corner):
    for rate_kbps in (250, 500):
        part = amplifier_for(name, code="mfm", rate_kbps=rate_kbps, corner=corner)
        total = lab.SineProbe(part, "differentiator")
        for khz in (100, 400, 800):
            yield f"{rate_kbps}.gain_at_{khz}_khz", total.gain(1e3 * khz, 2e-3)
        seen = lab.capture(part, lab.sine(125e3, 2e-3), 80e3)
        yield f"{rate_kbps}.delay_ns", lab.filter_delay_ns(seen)
        yield f"{rate_kbps}.write_ma", lab.write_current_ma(part)
    yield "bandwidth_hz", lab.SineProbe(part, "preamplifier").bandwidth_hz(1e-3)
    yield "noise_uv", lab.SineProbe(part, "preamplifier").input_noise_uv(1e3, 1e6)


def bh6626fs(corner):
    current = lab.write_burst(Bh6626fs(corner=corner))
    yield "write_delay_ns", current.write_spans_ns[0][0] - current.edges_ns[0]
    yield "erase_delay_ns", current.erase_spans_ns[0][0] - current.edges_ns[0]
    for pin in ("xps", "xwg", "xeg", "xs1"):
        part = Bh6626fs(corner=corner)
        part.set_pins(0, **{pin: 0})
        part.set_pins(1e7, **{pin: 1})
        seen = part.read_chain().probe(np.zeros_like, 1e7 + 1e6)
        overloaded = np.flatnonzero(seen.analog["preamplifier"] > 0.5)
        yield f"overload_after_{pin}_ns", seen.times_ns[overloaded[-1]] - 1e7
    for pins in ({"xhd": 0, "xtr": 1}, {"fc": 1}):
        part.set_pins(part.now_ns, **pins)
        for khz in (100, 400, 800):
            yield (
                f"{part.mode}.gain_at_{khz}_khz",
                lab.SineProbe(part, "differentiator").gain(1e3 * khz, 1e-3),
            )


def ha16642(corner):
    part = Ha16642(corner=corner, gain_select_ohm=1000)
    yield "gain_with_1_kohm", lab.SineProbe(part, "preamplifier").gain(250e3, 1e-3)

    def misses_peaks(mm1_ns):
        slow = Ha16642(corner=corner, mm1_ns=mm1_ns)
        return len(lab.capture(slow, lab.sine(250e3, 10e-3), 40e3).pulses_ns) < 20

    yield "mm1_beyond_a_half_cycle_ns", lab.least(misses_peaks, 1300, 4000) - 2000
    yield "selected_read_v", part.outputs["com0_v"]
    yield "unselected_v", part.outputs["com1_v"]
    part.control(0, write=1)
    yield "write_drop_v", 12 - part.outputs["com0_v"]


def ssi34p570(corner):
    part = AMPLIFIERS["ssi34p570"](corner=corner)
    yield (
        "bare_capacitor_at_10_mhz",
        lab.SineProbe(part, "differentiator", "differentiator").gain(10e6, 1),
    )


def row_values(name, corner):
    bench = importlib.import_module(f"fluxbench.benches.amplifiers.{name}.analog")
    own = {"bh6626fs": bh6626fs, "ha16642": ha16642, "ssi34p570": ssi34p570}[name]
    values = {}
    for row, value in (*bench.row_values(corner, 1), *as_in_a_drive(name, corner), *own(corner)):
        values.setdefault(row, []).append(value)
    return {row: np.mean(seen) for row, seen in values.items()}


@pytest.mark.parametrize("corner", CORNERS)
@pytest.mark.parametrize("name", AMPLIFIERS)
def test_a_corner_stays_where_it_was_put(name, corner):
    with TABLE.open(newline="") as file:
        kept = {r["reading"]: float(r[corner]) for r in csv.DictReader(file) if r["part"] == name}
    assert row_values(name, corner) == pytest.approx(kept, rel=0.005)


if __name__ == "__main__":
    with TABLE.open("w", newline="") as table:
        writer = csv.writer(table, lineterminator="\n")
        writer.writerow(["part", "reading", *CORNERS])
        for part_name in AMPLIFIERS:
            columns = [row_values(part_name, corner) for corner in CORNERS]
            writer.writerows([part_name, r, *(f"{c[r]:.5g}" for c in columns)] for r in columns[0])
