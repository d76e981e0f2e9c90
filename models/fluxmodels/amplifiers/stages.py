"""The analog stages. Each takes a block of samples and carries its state to the next block."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.blas import dtbsv

from fluxmodels.amplifiers.settings import from_db
from fluxmodels.flux import Times

Samples = NDArray[np.float64]
Stage = Callable[[Samples], Samples]

# Bilinear transform: what 1, s and s squared become, in powers of 1/z, by order of the section.
_BILINEAR = {2: np.array([[1, 1], [1, -1]]), 3: np.array([[1, 2, 1], [1, 0, -1], [1, -2, 1]])}
# After this many time constants an overload is far below the noise.
_SETTLED = 20


class Filter:
    """A first- or second-order section, from its polynomials in s, constant term first."""

    def __init__(
        self, numerator: Sequence[float], denominator: Sequence[float], step_ns: float
    ) -> None:
        terms = len(denominator)
        basis = _BILINEAR[terms] * (2e9 / step_ns) ** np.arange(terms)[:, None]
        feedback = np.array(denominator) @ basis
        self._forward = np.array(numerator) @ basis[: len(numerator)] / feedback[0]
        self._feedback = feedback / feedback[0]
        self._order = terms - 1
        self._carry = np.zeros(self._order)
        self._band = np.empty((terms, 0))

    def __call__(self, samples: Samples) -> Samples:
        # The recursion is a banded triangular solve: as fast as scipy.signal.lfilter, whose
        # import alone would add a second to every simulation.
        count = len(samples)
        if self._band.shape[1] != count:
            self._band = np.tile(self._feedback[::-1], (count, 1)).T
        driven = np.convolve(samples, self._forward)
        driven[: self._order] += self._carry
        output = dtbsv(self._order, self._band, driven[:count], trans=1, diag=1)
        fed_back = np.convolve(output[-self._order :], self._feedback)
        self._carry = driven[count:] - fed_back[-self._order :]
        return output


def resonance(frequency_hz: float, q: float) -> tuple[float, float, float]:
    """The denominator of a second-order section."""
    radians = 2 * math.pi * frequency_hz
    return 1, 1 / (radians * q), radians**-2


class Gain:
    """A differential pair: one pole, and a tanh that tends to `limit_v` either way."""

    def __init__(self, gain: float, *, bandwidth_hz: float, limit_v: float, step_ns: float) -> None:
        self._pole = Filter([gain / limit_v], [1, 1 / (2 * math.pi * bandwidth_hz)], step_ns)
        self._limit_v = limit_v

    def __call__(self, samples: Samples) -> Samples:
        return self._limit_v * np.tanh(self._pole(samples))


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
    crosstalk_db: float = math.inf
    common_mode_db: float = math.inf
    supply_db: float = math.inf
    overloads: Sequence[Overload] = ()

    @property
    def ports(self) -> dict[str, float]:
        """The share of a signal that gets in, by where it is applied."""
        return {
            "head": 1.0,
            "other_head": from_db(-self.crosstalk_db),
            "common_mode": from_db(-self.common_mode_db),
            "supply": from_db(-self.supply_db),
        }

    def __call__(self, times_ns: Times, volts: Samples) -> Samples:
        # White noise fills the band up to half the sample rate.
        noise_v = 1e-9 * self.noise_nv_per_root_hz * math.sqrt(0.5e9 / self.step_ns)
        total = volts + noise_v * self.rng.standard_normal(len(volts))
        for overload in self.overloads:
            if times_ns[0] - overload.start_ns < _SETTLED * overload.time_constant_ns:
                age = (times_ns - overload.start_ns) / overload.time_constant_ns
                total += overload.volts * np.exp(-np.maximum(age, 0)) * (age < _SETTLED)
        return total
