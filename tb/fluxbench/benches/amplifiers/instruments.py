"""Instruments for an amplifier model. Each applies a stimulus and measures what comes out."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fluxbench.components.simtime import MS, US
from fluxmodels.amplifiers import Amplifier, Signals, Source
from fluxmodels.amplifiers.chain import Interference
from fluxmodels.amplifiers.transfer import write_gated
from fluxmodels.flux import Times
from fluxmodels.medium import HeadCurrent

_SETTLE_NS = 2 * MS
_SAMPLES_PER_CYCLE = 64
_HARMONICS = 9


def decibels(ratio: float) -> float:
    return float(20 * np.log10(ratio))


def sine(hz: float, vpp: float) -> Source:
    return lambda times_ns: vpp / 2 * np.sin(2e-9 * np.pi * hz * times_ns)


def square(hz: float, vpp: float, edge_ns: float) -> Source:
    """It passes half way at time zero and every half cycle after."""
    steepness = 1e9 / (np.pi * hz * edge_ns)
    triangle = sine(hz, 2)
    return lambda times_ns: vpp / 2 * np.clip(steepness * np.arcsin(triangle(times_ns)), -1, 1)


def capture(
    part: Amplifier,
    source: Source,
    span_ns: float,
    *,
    step_ns: float = 20,
    at: str = "head",
    interference: Interference | None = None,
) -> Signals:
    """Every stage for `span_ns`, after as long again for the filters to settle."""
    start_ns = (part.now_ns + _SETTLE_NS) // step_ns * step_ns + step_ns / 2
    chain = part.read_chain(start_ns, step_ns=step_ns, interference=interference)
    chain.probe(source, start_ns + span_ns, at=at)
    return chain.probe(source, start_ns + 2 * span_ns, at=at)


@dataclass(frozen=True)
class SineProbe:
    """A sine applied at one point and watched at another, as `ReadChain.probe` names them."""

    part: Amplifier
    output: str
    at: str = "head"
    cycles: int = 16

    @property
    def averaged(self) -> "SineProbe":
        """A slower probe, for a signal that is not far above the noise."""
        return replace(self, cycles=256)

    def gain(self, hz: float, vpp: float) -> float:
        return abs(self.phasor(hz, vpp))

    def phasor(self, hz: float, vpp: float) -> complex:
        """The gain, with the output's lead as its angle."""
        return _phasor_vpp(self._capture(hz, sine(hz, vpp)), self.output, hz) / vpp

    def pole_hz(self, vpp: float) -> float:
        """Of a stage with one pole, from its lag at 1 MHz."""
        return float(-1e6 / np.tan(np.angle(self.phasor(1e6, vpp))))

    def limit_v(self, vpp: float) -> float:
        """The peak of the output under a gross overload."""
        return float(self._capture(125e3, sine(125e3, vpp)).analog[self.output].max())

    def gain_db(self, hz: float, vpp: float) -> float:
        return decibels(self.gain(hz, vpp))

    def sweep_db(self, frequencies_hz: Iterable[float], vpp: float) -> NDArray[np.float64]:
        return np.array([self.gain_db(hz, vpp) for hz in frequencies_hz])

    def distortion_percent(self, hz: float, vpp: float) -> float:
        output = self._capture(hz, sine(hz, vpp)).analog[self.output]
        first, *others = np.abs(np.fft.rfft(output)[self.cycles :: self.cycles][:_HARMONICS])
        return float(100 * np.linalg.norm(others) / first)

    def peak_hz(self, vpp: float) -> float:
        """The top of a cubic through the response round its highest point."""
        coarse_hz = np.geomspace(50e3, 1e6, 20)
        near_hz = coarse_hz[self.sweep_db(coarse_hz, vpp).argmax()]
        for reach in (0.15, 0.05):
            shares, fine = np.linspace(-reach, reach, 9), np.linspace(-reach, reach, 401)
            curve = np.polyfit(shares, self.sweep_db(near_hz * (1 + shares), vpp), 3)
            near_hz *= 1 + fine[np.polyval(curve, fine).argmax()]
        return float(near_hz)

    def bandwidth_hz(self, vpp: float) -> float:
        frequencies_hz = np.geomspace(100e3, 15e6, 40)
        response_db = self.sweep_db(frequencies_hz, vpp)
        return float(np.interp(3, response_db[0] - response_db, frequencies_hz))

    def largest_input_vpp(self, hz: float, distortion_percent: float) -> float:
        return least(lambda vpp: self.distortion_percent(hz, vpp) > distortion_percent, 1e-3, 20)

    def swing_vpp(self, hz: float, distortion_percent: float) -> float:
        """The fundamental of the output, driven until it is this distorted."""
        vpp = self.largest_input_vpp(hz, distortion_percent)
        return self.gain(hz, vpp) * vpp

    def rejection_db(self, port: str, hz: float, vpp: float) -> float:
        """How much weaker a sine at `port` comes out than one that the head gives meanwhile."""
        seen = self.averaged._capture(hz, sine(hz / 2, 1e-3), {port: sine(hz, vpp)})
        wanted, leaked = (abs(_phasor_vpp(seen, self.output, f)) for f in (hz / 2, hz))
        return decibels(wanted / 1e-3) - decibels(leaked / vpp)

    def input_noise_uv(self, low_hz: float, high_hz: float) -> float:
        """With the input shorted: the r.m.s. output in a band, over the gain."""
        output = capture(self.part, np.zeros_like, 12 * MS, step_ns=100).analog[self.output]
        frequencies_hz = np.fft.rfftfreq(len(output), 100e-9)
        band = np.fft.rfft(output)[(frequencies_hz >= low_hz) & (frequencies_hz <= high_hz)]
        rms_v = np.sqrt(2) * np.linalg.norm(band) / len(output)
        return float(1e6 * rms_v / self.averaged.gain(125e3, 1e-3))

    def _capture(
        self, hz: float, source: Source, interference: Interference | None = None
    ) -> Signals:
        span_ns, step_ns = self.cycles * 1e9 / hz, 1e9 / hz / _SAMPLES_PER_CYCLE
        return capture(
            self.part, source, span_ns, step_ns=step_ns, at=self.at, interference=interference
        )


def _phasor_vpp(seen: Signals, output: str, hz: float) -> complex:
    """Against a sine that rises through zero at time zero."""
    return complex(4j * np.mean(seen.analog[output] * np.exp(-2e-9j * np.pi * hz * seen.times_ns)))


def transfer(part: Amplifier, before: str, after: str, hz: float) -> complex:
    """From the output of one stage to that of a later one, for a small sine on the head."""
    seen = SineProbe(part, after)._capture(hz, sine(hz, 1e-3))
    return _phasor_vpp(seen, after, hz) / _phasor_vpp(seen, before, hz)


def comparator_offset(part: Amplifier) -> float:
    """The differentiator's output at the moments when the comparator switches."""
    seen = capture(part, sine(125e3, 1e-3), 40 * US)
    return float(np.interp(seen.crossings_ns, seen.times_ns, seen.analog["differentiator"]).mean())


def least(holds: Callable[[float], bool], low: float, high: float) -> float:
    """The smallest value at which `holds`, to 0.1 %; `high` if there is none."""
    while high > 1.001 * low:
        middle = (low * high) ** 0.5
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def peak_shift_percent(part: Amplifier, hz: float, vpp: float, *, at: str = "head") -> float:
    """Half the difference of alternate gaps between read pulses, over their sum."""
    cycles = 200
    pulses_ns = capture(part, sine(hz, vpp), cycles * 1e9 / hz, step_ns=50, at=at).pulses_ns
    if abs(len(pulses_ns) - 2 * cycles) > 1:
        return np.nan
    first, second = np.diff(pulses_ns)[0::2].mean(), np.diff(pulses_ns)[1::2].mean()
    return float(50 * abs(first - second) / (first + second))


def filter_delay_ns(seen: Signals) -> float:
    """From the differentiator's passing zero to the read pulse."""
    output = seen.analog["differentiator"]
    index = np.flatnonzero(output[:-1] * output[1:] < 0)
    fraction = output[index] / (output[index] - output[index + 1])
    zeros_ns = np.interp(index + fraction, np.arange(len(output)), seen.times_ns)
    return delay_ns(zeros_ns, seen.pulses_ns)


def delay_ns(causes_ns: Times, pulses_ns: Times) -> float:
    """The mean time from a cause to the next pulse, over whole cycles so that offsets cancel."""
    causes_ns = causes_ns[causes_ns < pulses_ns[-1]]
    causes_ns = causes_ns[len(causes_ns) % 2 :]
    return float((pulses_ns[np.searchsorted(pulses_ns, causes_ns)] - causes_ns).mean())


def pulse_width_ns(seen: Signals) -> float:
    return float((seen.pulse_ends_ns - seen.pulses_ns).mean())


def recovery_us(pulses_ns: Times, switched_ns: float, hz: float) -> float:
    """Until the read pulses of a sine are all spaced within 5 % of its half cycle."""
    pulses_ns = pulses_ns[pulses_ns >= switched_ns]
    wrong = np.flatnonzero(np.abs(np.diff(pulses_ns) * 2e-9 * hz - 1) > 0.05)
    steady_ns = pulses_ns[wrong[-1] + 1 if len(wrong) else 0 :]
    return float(steady_ns[0] - switched_ns) / US if len(steady_ns) > 8 else np.nan


def write_burst(part: Amplifier, gate_ns: float = 20 * US) -> HeadCurrent:
    """Open both gates, and reverse the current half way."""
    start_ns = part.now_ns + US
    part.take_current(start_ns)
    open_ns = start_ns, start_ns + gate_ns
    return write_gated(part, np.array([start_ns + gate_ns / 2]), open_ns, open_ns)


def write_current_ma(part: Amplifier) -> float:
    return float(np.ptp(write_burst(part).write_ma) / 2)


def unbalance_percent(part: Amplifier) -> float:
    write_ma = write_burst(part).write_ma
    return float(200 * (write_ma.max() + write_ma.min()) / np.ptp(write_ma))


def supply_slope_percent(part: Amplifier, pin: str, low_v: float, high_v: float) -> float:
    """The change of the write current for each volt."""
    currents_ma = []
    for volts in (low_v, high_v, part.PINS[pin]):
        part.set_pins(part.now_ns, **{pin: volts})
        currents_ma.append(write_current_ma(part))
    return 100 * (currents_ma[1] - currents_ma[0]) / currents_ma[2] / (high_v - low_v)


def thresholds_v(part: Amplifier, pin: str, good: Callable[[], object]) -> tuple[float, float]:
    """Where `good` ends as a supply falls, and where it returns as the supply rises."""
    rated_v = part.PINS[pin]

    def good_at(volts: float, coming_from_v: float) -> bool:
        for level_v in (coming_from_v, volts):
            part.set_pins(part.now_ns, **{pin: level_v})
        return bool(good())

    falling_v = least(lambda volts: good_at(volts, rated_v), 1, rated_v)
    rising_v = least(lambda volts: good_at(volts, 0), 1, rated_v)
    part.set_pins(part.now_ns, **{pin: rated_v})
    return falling_v, rising_v


def drives_head(part: Amplifier) -> bool:
    current = write_burst(part)
    return bool(current.write_ma.any() or current.erase.any())
