"""From magnetization to read pulses: time and memory for one revolution and for ten.

The times are CPU seconds of the read alone. For comparison, the same run times numpy drawing
as many normal random numbers as the revolution has samples.
"""

import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ci.bench.measure import Figure, measure
from fluxmodels.amplifiers import AMPLIFIERS, amplifier_for
from fluxmodels.codes import Code
from fluxmodels.medium import Disk
from fluxmodels.tracks import cells_to_flux

_REVOLUTION_NS = 200e6
_RUNS = 3  # The fastest counts, because a shared machine only ever adds time.


def figures(scratch: Path) -> Iterator[Figure]:
    def run(name: str, revolutions: int) -> tuple[float, float, float]:
        command = [sys.executable, "-m", "ci.bench.analog", name, str(revolutions)]
        usages = (measure(command, cwd=Path(__file__).resolve().parents[2]) for _ in range(_RUNS))
        usage = min(usages, key=lambda each: json.loads(each.output))
        read_s, peer_s = json.loads(usage.output)
        return read_s, peer_s, usage.peak_mb

    for name in AMPLIFIERS:
        one_s, peer_s, one_mb = run(name, 1)
        ten_s, _, ten_mb = run(name, 10)
        yield Figure(f"{name}: one revolution at 500 kbit/s", one_s, "s", at_most=0.4)
        yield Figure(f"{name}: numpy's noise, for comparison", peer_s, "s")
        yield Figure(f"{name}: memory for one revolution", one_mb, "MB", at_most=300)
        yield Figure(f"{name}: time, ten revolutions over one", ten_s / one_s, "x", at_most=12)
        yield Figure(f"{name}: memory, ten over one", ten_mb / one_mb, "x", at_most=1.05)


def _read(name: str, revolutions: int) -> tuple[float, float]:
    """The outermost track has the narrowest pulses, and so costs the most."""
    rng = np.random.default_rng(1)
    flux = cells_to_flux(Code.MFM.encode(rng.bytes(12_500)), 500e3)
    disk = Disk("3.5-hd")
    disk.load(0, 0, flux)
    started_s = time.process_time()
    chain = amplifier_for(name, code="mfm", rate_kbps=500).read_chain()
    blocks = chain.blocks(disk.head(0, 0), revolutions * _REVOLUTION_NS)
    pulses = sum(len(block.pulses_ns) for block in blocks)
    read_s = time.process_time() - started_s
    if abs(pulses / revolutions - len(flux)) > 3:
        raise RuntimeError(f"{name} gave {pulses} pulses, not {revolutions} times {len(flux)}")
    started_s = time.process_time()
    for _ in range(200):
        rng.standard_normal(round(_REVOLUTION_NS / chain.step_ns / 200))
    return read_s, time.process_time() - started_s


if __name__ == "__main__":
    print(json.dumps(_read(sys.argv[1], int(sys.argv[2]))))
