"""Linear filters, given as polynomials in s and run on blocks of samples."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyroots, polyval
from numpy.typing import ArrayLike, NDArray
from scipy.linalg.blas import dtbsv

Samples = NDArray[np.float64]

_TAPS = 5
# In radians a sample. The fit is close up to 0.5, which is 800 kHz at the default step. Above
# that it has only enough weight to keep the gain from running away.
_FIT_RADIANS = np.r_[np.geomspace(1e-6, 0.02, 8), np.linspace(0.04, 0.5, 24), np.linspace(1, 3, 9)]
_FIT_WEIGHTS = np.where(_FIT_RADIANS <= 0.5, 1, 1e-3)


class Filter:
    """A section from its polynomials in s, constant term first. It carries its state onward."""

    def __init__(
        self, numerator: Sequence[float], denominator: Sequence[float], step_ns: float
    ) -> None:
        self.numerator = tuple(numerator)
        self.denominator = tuple(denominator)
        self._forward, self._feedback = _sampled(self.numerator, self.denominator, step_ns)
        self._order = len(self._feedback) - 1
        self._carry = np.zeros(len(self._forward) - 1)
        self._band = np.empty((self._order + 1, 0))

    def response(self, frequency_hz: ArrayLike) -> NDArray[np.complex128]:
        s = 2j * math.pi * np.asarray(frequency_hz)
        return np.asarray(polyval(s, self.numerator) / polyval(s, self.denominator))

    def __call__(self, samples: Samples) -> Samples:
        # The recursion is a banded triangular solve: as fast as scipy.signal.lfilter, whose
        # import alone would add a second to every simulation.
        count = len(samples)
        if self._band.shape[1] != count:
            self._band = np.tile(self._feedback[::-1], (count, 1)).T
        driven = np.convolve(samples, self._forward)
        driven[: len(self._carry)] += self._carry
        output = dtbsv(self._order, self._band, driven[:count], trans=1, diag=1)
        fed_back = np.convolve(output[-self._order :], self._feedback)
        self._carry = driven[count:].copy()
        self._carry[: self._order] -= fed_back[-self._order :]
        return output


def resonance(frequency_hz: float, q: float) -> tuple[float, float, float]:
    """The denominator of a second-order section."""
    radians = 2 * math.pi * frequency_hz
    return 1, 1 / (radians * q), radians**-2


@lru_cache(maxsize=256)
def _sampled(
    numerator: tuple[float, ...], denominator: tuple[float, ...], step_ns: float
) -> tuple[Samples, Samples]:
    """The forward and feedback taps: each pole is mapped exactly, and the zeros are fitted.

    The bilinear transform would be simpler, but at the default step it bends the delay of the
    signal's third harmonic by several nanoseconds.
    """
    top, bottom = (
        np.array(terms) * (1e9 / step_ns) ** np.arange(len(terms))
        for terms in (numerator, denominator)
    )
    poles = polyroots(bottom)
    # A resonance above half the sample rate would alias into the signal.
    poles = np.where(np.abs(poles.imag) < math.pi, np.exp(poles), 0)
    feedback = np.atleast_1d(np.poly(poles).real) if len(poles) else np.array([1.0, 0.0])
    taps = max(_TAPS, len(feedback))
    if not top.any():
        return np.zeros(taps), feedback
    s = 1j * _FIT_RADIANS
    wanted = polyval(s, top) / polyval(s, bottom) * np.prod(1 - np.outer(np.exp(-s), poles), axis=1)
    relative = np.exp(-np.outer(s, np.arange(taps))) * (_FIT_WEIGHTS / wanted)[:, None]
    ones = np.r_[_FIT_WEIGHTS, np.zeros(len(s))]
    return np.linalg.lstsq(np.r_[relative.real, relative.imag], ones)[0], feedback
