"""From magnetization to read pulses: time and memory for one turn and for ten.

The times are CPU seconds of the read alone. Beside them stands a peer from the same run: numpy
drawing as many normal random numbers as the turn has samples.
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

_TURN_NS = 200e6


def figures(scratch: Path) -> Iterator[Figure]:
    def run(name: str, turns: int) -> tuple[float, float, float]:
        command = [sys.executable, "-m", "ci.bench.analog", name, str(turns)]
        usage = measure(command, cwd=Path(__file__).resolve().parents[2])
        read_s, peer_s = json.loads(usage.output)
        return read_s, peer_s, usage.peak_mb

    for name in AMPLIFIERS:
        one_s, peer_s, one_mb = run(name, 1)
        ten_s, _, ten_mb = run(name, 10)
        yield Figure(f"{name}: one turn at 500 kbit/s", one_s, "s", at_most=0.4)
        yield Figure(f"{name}: peer, numpy's noise for that turn", peer_s, "s")
        yield Figure(f"{name}: memory for one turn", one_mb, "MB", at_most=300)
        yield Figure(f"{name}: time of ten turns over one", ten_s / one_s, "x", at_most=12)
        yield Figure(f"{name}: memory of ten turns over one", ten_mb / one_mb, "x", at_most=1.05)


def _read(name: str, turns: int) -> tuple[float, float]:
    """The outermost track has the narrowest pulses, and so costs the most."""
    rng = np.random.default_rng(1)
    flux = cells_to_flux(Code.MFM.encode(rng.bytes(12_500)), 500e3)
    disk = Disk("3.5-hd")
    disk.load(0, 0, flux)
    started_s = time.process_time()
    chain = amplifier_for(name, code="mfm", rate_kbps=500).read_chain()
    pulses = sum(len(b.pulses_ns) for b in chain.blocks(disk.head(0, 0), turns * _TURN_NS))
    read_s = time.process_time() - started_s
    if abs(pulses / turns - len(flux)) > 3:
        raise RuntimeError(f"{name} gave {pulses} pulses in {turns} turns of {len(flux)}")
    started_s = time.process_time()
    for _ in range(200):
        rng.standard_normal(round(_TURN_NS / chain.step_ns / 200))
    return read_s, time.process_time() - started_s


if __name__ == "__main__":
    print(json.dumps(_read(sys.argv[1], int(sys.argv[2]))))
