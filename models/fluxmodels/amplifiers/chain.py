"""The read path of an amplifier in one mode, from head voltage to pulses, a block at a time."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from fluxmodels.amplifiers.filters import Filter, Samples
from fluxmodels.amplifiers.shaping import Comparator, OneShot, TimeDomainFilter
from fluxmodels.amplifiers.stages import INTERFERENCE_PORTS, InputStage, Stage
from fluxmodels.errors import InputError, require_range
from fluxmodels.flux import Times

# Ascending times in ns to volts: a `Head`, or a signal generator.
Source = Callable[[Times], Samples]
# Sources by port: the `other_head`, both wires of the head (`common_mode`) or the `supply`.
Interference = Mapping[str, Source]
# Small enough to stay in the processor's cache.
_BLOCK_SAMPLES = 16384
# A probe keeps every stage: this many samples take about 1 GB.
_MOST_SAMPLES = 10_000_000
# Up to here a float still resolves a fraction of a nanosecond.
LATEST_NS = 1e15
# A chain starts at rest, so its source arrives as a step that a real board would not see.
_START_UP_NS = 10_000


@dataclass(frozen=True, kw_only=True)
class ReadPath:
    """What a part puts in its chain. `stages` are in order, and the last feeds the comparator.

    A level must last `hold_ns`; its pulse comes `latency_ns` after that. `monitors` names the
    pins that show a stage. `check` is shown the signals at each port and stage, for its ratings.
    """

    head: Filter | None
    input: InputStage
    stages: Mapping[str, Stage]
    offset: float
    hold_ns: float
    pulse_ns: float
    latency_ns: float = 0.0
    monitors: Mapping[str, str] = field(default_factory=dict)
    check: Callable[[Mapping[str, Samples]], None] = lambda signals: None


@dataclass(frozen=True, eq=False)
class Signals:
    """One block at every stage. `analog` holds `head` and then each stage's output, by name."""

    times_ns: Times
    analog: Mapping[str, Samples]
    crossings_ns: Times
    pulses_ns: Times
    pulse_ends_ns: Times


class ReadChain:
    """Samples lie at whole steps from time zero. `now_ns` is the time of the last one taken."""

    def __init__(
        self,
        path: ReadPath,
        start_ns: float,
        *,
        enabled: bool,
        time_domain_filter: bool,
        interference: Interference,
    ) -> None:
        for port in interference.keys() - INTERFERENCE_PORTS:
            raise InputError(f"interference has {port!r}; it takes {', '.join(INTERFERENCE_PORTS)}")
        self._interference = interference
        self._settled_ns = start_ns + _START_UP_NS
        self._path = path
        self._enabled = enabled
        self.step_ns = path.input.step_ns
        self._next_sample = math.floor(start_ns / self.step_ns) + 1
        self._comparator = Comparator(path.offset, self.step_ns)
        self._filter = TimeDomainFilter(path.hold_ns if time_domain_filter else 0)
        self._one_shot = OneShot(path.pulse_ns)

    @property
    def now_ns(self) -> float:
        return (self._next_sample - 1) * self.step_ns

    def read(self, source: Source, stop_ns: float) -> Times:
        """Run on to `stop_ns`, in constant memory, for the times at which read pulses start."""
        return np.concatenate([np.empty(0), *(b.pulses_ns for b in self.blocks(source, stop_ns))])

    def blocks(self, source: Source, stop_ns: float) -> Iterator[Signals]:
        stop_sample = self._sample_after(stop_ns)
        while self._next_sample < stop_sample:
            yield self._run(source, min(stop_sample, self._next_sample + _BLOCK_SAMPLES), "head")

    def probe(self, source: Source, stop_ns: float, *, at: str = "head") -> Signals:
        """Run on to `stop_ns` as one block, and keep every stage.

        `at` is where the source is connected: the `head`, a port of `Interference`, or the input
        of a stage, which cuts off those before it.
        """
        stop_sample = self._sample_after(stop_ns)
        samples = stop_sample - self._next_sample
        require_range("the count of samples up to stop_ns", samples, 1, _MOST_SAMPLES)
        return self._run(source, stop_sample, at)

    def _sample_after(self, stop_ns: float) -> int:
        require_range("stop_ns", stop_ns, -LATEST_NS, LATEST_NS)
        return math.floor(stop_ns / self.step_ns) + 1

    def _run(self, source: Source, stop_sample: int, at: str) -> Signals:
        times_ns = np.arange(self._next_sample, stop_sample, dtype=np.float64) * self.step_ns
        analog = self._amplify(times_ns, source(times_ns), at)
        self._next_sample = stop_sample
        crossings_ns = self._comparator(times_ns, list(analog.values())[-1])
        triggers_ns = self._filter(crossings_ns, self.now_ns) + self._path.latency_ns
        pulses = self._one_shot(triggers_ns if self._enabled else np.empty(0))
        for pin, stage in self._path.monitors.items():
            if stage in analog:
                analog[pin] = analog[stage]
        return Signals(times_ns, analog, crossings_ns, *pulses)

    def _amplify(self, times_ns: Times, samples: Samples, at: str) -> dict[str, Samples]:
        path = self._path
        names, ports = list(path.stages), ("head", *INTERFERENCE_PORTS)
        if at not in (*ports, *names):
            raise InputError(f"at is {at!r}; it must be one of {', '.join([*ports, *names])}")
        analog, applied = {}, {}
        if at in ports:
            analog["head"] = samples
            applied = {port: source(times_ns) for port, source in self._interference.items()}
            applied[at] = samples
            if path.head and at == "head":
                applied[at] = path.head(samples)
            samples = path.input(times_ns, applied)
        else:
            names = names[names.index(at) :]
        for name in names:
            samples = analog[name] = path.stages[name](samples)
        settled = np.searchsorted(times_ns, self._settled_ns)
        if settled < len(times_ns):
            seen = applied | {name: analog[name] for name in names}
            path.check({name: signal[settled:] for name, signal in seen.items()})
        return analog
