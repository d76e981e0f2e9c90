"""The analog stages. Each takes a block of samples and carries its state to the next block."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fluxmodels.amplifiers.filters import Filter, Samples
from fluxmodels.amplifiers.networks import SeriesNetwork
from fluxmodels.amplifiers.settings import from_db
from fluxmodels.flux import Times

# A stage that is not a `Filter` has its small-signal equivalent in `linear`.
Stage = Callable[[Samples], Samples]

INTERFERENCE_PORTS = ("other_head", "common_mode", "supply")
# After this many time constants an overload is far below the noise.
_SETTLED = 30


class Gain:
    """A differential pair: one pole, and a tanh that tends to `limit_v` either way."""

    def __init__(self, gain: float, *, bandwidth_hz: float, limit_v: float, step_ns: float) -> None:
        self.linear = Filter([gain], [1, 1 / (2 * math.pi * bandwidth_hz)], step_ns)
        self._limit_v = limit_v

    def __call__(self, samples: Samples) -> Samples:
        # In single precision tanh is several times as fast, and its error far below the noise.
        driven = self.linear(samples).astype(np.float32) / self._limit_v
        return (self._limit_v * np.tanh(driven)).astype(np.float64)


class LimitedDifferentiator:
    """A network between the emitters of a pair, whose two current sources limit its current.

    While the current is limited the capacitor falls behind, and it must catch up before the
    current can reverse. So an overload makes the zero crossings late. `offset_a` is half the
    mismatch of the sources, which is also where the comparator switches.
    """

    def __init__(
        self,
        network: SeriesNetwork,
        *,
        source_ohm: float,
        limit_a: float,
        offset_a: float,
        step_ns: float,
    ) -> None:
        self.linear = network.stage(source_ohm, step_ns)
        self._limits_a = offset_a - limit_a, offset_a + limit_a
        time_constant_ns = 1e9 * (source_ohm + (network.r_ohm or 0)) * network.c_farad
        self._catch_up = -math.expm1(-step_ns / time_constant_ns)
        # The charge that the capacitor lacks, as the current that would bring it in one step.
        self._behind_a = 0.0

    def __call__(self, samples: Samples) -> Samples:
        wanted_a = self.linear(samples)
        low_a, high_a = self._limits_a
        behind_a, catch_up = self._behind_a, self._catch_up
        if low_a < wanted_a.min() and wanted_a.max() < high_a and abs(behind_a) < 1e-12:
            return wanted_a
        currents_a = []
        for linear_a in wanted_a.tolist():
            current_a = min(max(linear_a + catch_up * behind_a, low_a), high_a)
            behind_a += linear_a - current_a
            currents_a.append(current_a)
        self._behind_a = behind_a
        return np.array(currents_a)


@dataclass(frozen=True)
class Overload:
    """The offset that switching leaves on the input, and which then leaks away."""

    start_ns: float
    volts: float
    time_constant_ns: float


@dataclass(frozen=True, kw_only=True)
class InputStage:
    """The input of the preamplifier: its noise, what leaks into it, and what overloads it."""

    noise_nv_per_root_hz: float
    rng: np.random.Generator
    step_ns: float
    crosstalk_db: float
    common_mode_db: float
    supply_db: float
    overloads: Sequence[Overload] = ()

    def __call__(self, times_ns: Times, applied: Mapping[str, Samples]) -> Samples:
        """`applied` holds the volts at the `head` pins and at the `INTERFERENCE_PORTS`."""
        rejections_db = {
            "head": 0.0,
            "other_head": self.crosstalk_db,
            "common_mode": self.common_mode_db,
            "supply": self.supply_db,
        }
        # White noise fills the band up to half the sample rate.
        noise_v = 1e-9 * self.noise_nv_per_root_hz * math.sqrt(0.5e9 / self.step_ns)
        total = noise_v * self.rng.standard_normal(len(times_ns))
        for port, volts in applied.items():
            total += from_db(-rejections_db[port]) * volts
        for overload in self.overloads:
            if times_ns[0] - overload.start_ns < _SETTLED * overload.time_constant_ns:
                age = (times_ns - overload.start_ns) / overload.time_constant_ns
                total += overload.volts * np.exp(-np.maximum(age, 0))
        return total
