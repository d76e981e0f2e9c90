"""Puts spikes between the chip and what drives its pins, through the wrapper's generator."""

from typing import Any, NamedTuple

import cocotb

from fluxbench.benches.tc8600f.coverage import NOISE, NOISY_PINS
from fluxbench.components.host_monitor import Edge, LineMonitor
from fluxbench.components.simtime import MS, US, after_ns
from fluxbench.runner.run import Run

LONGEST_SPIKE_NS = 100

ECHOES = {
    "ds": ("dsout", "write", "ds_rdy", "wp", "index", "track0", "ready"),
    "reset": ("dsout", "write", "ds_rdy", "wp", "index", "track0", "ready"),
    "wgate": ("write",),
    "wpsns": ("write", "wp"),
    "sisel": ("head0",),
    "ixsns": ("index",),
    "inuse": ("linuse",),
}
"""The outputs that are combinational from a pin, and so may show its spikes while they last."""
ECHOING_OUTPUTS = sorted({output for outputs in ECHOES.values() for output in outputs})


class Burst(NamedTuple):
    """Each spike comes after a gap."""

    spikes: int
    spike_ns: float
    gap_ns: float

    @property
    def shape(self) -> str:
        return "spike" if self.spikes == 1 else "ringing" if self.gap_ns < US else "crosstalk"


class PinNoise:
    """There is one generator, so a new burst replaces the one before."""

    def __init__(self, pins: Any, run: Run) -> None:
        self._pins, self._run, self._rng = pins, run, run.rng

    def start(self, burst: Burst, *lines: str) -> None:
        self._pins.noisy.value = sum(1 << NOISY_PINS.index(line) for line in set(lines))
        self._pins.spike_ns.value = float(burst.spike_ns)
        self._pins.gap_ns.value = float(burst.gap_ns)
        self._pins.spikes.value = burst.spikes
        for line in lines:
            NOISE.sample(self._run, line, burst.shape)

    async def send(self, burst: Burst, *lines: str) -> None:
        self.start(burst, *lines)
        await after_ns(burst.spikes * (burst.spike_ns + burst.gap_ns) + 1)

    def echoes_on(self, output: str) -> bool:
        """Whether a spike is on a pin at this instant that the output may follow."""
        noise = int(self._pins.noise.value)
        return bool(noise) and any(
            output in outputs and noise >> NOISY_PINS.index(line) & 1
            for line, outputs in ECHOES.items()
        )

    def start_random(self, inputs: LineMonitor) -> None:
        """From now on, bursts come on any pins at any time, and most edges of `inputs` ring.

        An edge cuts a burst short, and rings for at most 400 ns, so that even a pulse of 1 us is
        steady for long enough to be told from noise.
        """
        inputs.add_callback(self._ring)
        cocotb.start_soon(self._send_at_random(inputs))

    def _ring(self, edge: Edge) -> None:
        spike_ns, gap_ns = self._rng.uniform(2, LONGEST_SPIKE_NS, 2)
        spikes = int(self._rng.integers(400 // (spike_ns + gap_ns) + 1))
        self.start(Burst(spikes, spike_ns, gap_ns), edge.line)

    async def _send_at_random(self, inputs: LineMonitor) -> None:
        rng = self._rng
        while True:
            await after_ns(rng.uniform(30 * US, 2 * MS))
            if any(inputs.asserted(line) for line in ("step", "dkchr", "reset")):
                continue
            spike_ns = rng.choice([LONGEST_SPIKE_NS, rng.uniform(1, LONGEST_SPIKE_NS)])
            # Trains in step with XIN, or with the slow clock, are those that fool a sampler.
            period_ns = rng.choice([125, 250, 2 * US, spike_ns + rng.uniform(5, 100)])
            burst = Burst(int(rng.choice([1, 3, 10])), spike_ns, period_ns - spike_ns)
            self.start(burst, *map(str, rng.choice(NOISY_PINS, rng.integers(1, 4))))
