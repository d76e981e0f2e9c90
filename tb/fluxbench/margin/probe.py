"""Short clean records that settle what names cannot: polarity, pulse width, latency, delays."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fluxbench.margin.record import Record
from fluxbench.margin.stimulus import pulse_width_ns
from fluxbench.margin.testbench import MarginTestbench
from fluxbench.margin.trace import OutputTrace, count_wrong_bits
from fluxbench.margin.wiring import INPUT_BITS, OUTPUT_BITS, Output, Wiring
from fluxbench.simulators.harness import Program

# A fixed window may sit badly at one start phase, but not at two a quarter of a window apart.
_CLEAN = [Record(data_bytes=8, phase=phase) for phase in (0, 1)]
_LONG_TAIL_BYTES = 256
_FEWEST_EDGES = 4


def settle(tb: MarginTestbench) -> tuple[MarginTestbench, list[str]]:
    """The testbench with the first wiring that reads a clean record, and notes for the user."""
    for driven in _ways_to_drive(tb):
        # With half the tail here, the whole of it is enough at any speed.
        for trace, bits in _probe(tb, replace(driven, tail_bytes=driven.tail_bytes // 2)):
            for wiring in _ways_to_read(driven, trace):
                if not count_wrong_bits(trace, wiring, bits):
                    return replace(tb, wiring=wiring), _describe(wiring, tb)
    return tb, [f"It cannot read a clean record: {_symptom(tb)}"]


def delays_matter(tb: MarginTestbench, icarus: Program) -> bool:
    """Whether logic on the clock would see other outputs once the design's delays are kept."""
    record = [Record(data_bytes=8, move_percent=30, speed_percent=1)]
    ((without, _),) = tb.run(record)
    ((kept, _),) = replace(tb, program=icarus).run(record)
    if kept.ends_unknown:
        return False
    half_ps = kept.stimulus.clock_half_ps
    first = kept.stimulus.flux_start_ps // half_ps | 1
    edges_ps = np.arange(first * half_ps, kept.times_ps[-1], 2 * half_ps)
    differing = without.words[without.before(edges_ps)] ^ kept.words[kept.before(edges_ps)]
    return bool((differing & 0b11).any())


def _probe(tb: MarginTestbench, wiring: Wiring) -> list[tuple[OutputTrace, np.ndarray]]:
    steady = replace(tb.conditions, wobble_percent=0)
    return replace(tb, wiring=wiring, conditions=steady).run(_CLEAN)


def _flipped(wiring: Wiring, roles: set[str]) -> Iterator[Wiring]:
    """Every polarity of the unsure ones among `roles`, the fewest changes first."""
    unsure = sorted(wiring.unsure & roles)
    for count in range(len(unsure) + 1):
        for chosen in itertools.combinations(unsure, count):
            yield replace(wiring, active_low=wiring.active_low ^ set(chosen))


def _ways_to_drive(tb: MarginTestbench) -> Iterator[Wiring]:
    wiring = tb.wiring
    # A design with no edge detector needs a pulse of one clock.
    widths = [wiring.pulse_ns] if wiring.pulse_ns else [None, tb.conditions.clock_ns]
    for tail_bytes, pulse_ns in itertools.product((wiring.tail_bytes, _LONG_TAIL_BYTES), widths):
        changed = replace(wiring, tail_bytes=tail_bytes, pulse_ns=pulse_ns)
        yield from _flipped(changed, set(INPUT_BITS))


def _ways_to_read(wiring: Wiring, trace: OutputTrace) -> Iterator[Wiring]:
    """The wrong edge of a pulse or strobe may read a clean record too, so its duty decides."""
    role = "pulse" if wiring.output is Output.WINDOW else "strobe"
    if role in wiring.unsure:
        resting = trace.level(role, wiring)[trace.before(np.array([trace.stimulus.flux_start_ps]))]
        if resting[0] if role == "pulse" else _duty(trace, role, wiring) > 0.6:
            wiring = replace(wiring, active_low=wiring.active_low ^ {role})
    return _flipped(wiring, set(OUTPUT_BITS))


def _duty(trace: OutputTrace, role: str, wiring: Wiring) -> float:
    lengths_ps = np.diff(trace.times_ps)
    return float(lengths_ps @ trace.level(role, wiring)[:-1] / max(lengths_ps.sum(), 1))


def _describe(wiring: Wiring, tb: MarginTestbench) -> list[str]:
    notes = []
    if low := sorted(wiring.ports[role] for role in wiring.active_low & wiring.unsure):
        notes.append(f"Took {', '.join(low)} as active low")
    if wiring.pulse_ns != tb.wiring.pulse_ns:
        width_ns = pulse_width_ns(wiring, tb.conditions)
        notes.append(f"It reads only pulses of one clock, so took --pulse-ns {width_ns:g}")
    return notes


def _symptom(tb: MarginTestbench) -> str:
    wiring, conditions = tb.wiring, tb.conditions
    trace, _ = _probe(tb, wiring)[0]
    if trace.ends_unknown:
        return "its outputs are X; under Icarus every register needs a reset or an initial value"
    roles = ("window", "pulse") if wiring.output is Output.WINDOW else ("strobe", "bit")
    start_ps = trace.stimulus.flux_start_ps
    changes_ps = [trace.times_ps[1:][np.diff(trace.level(role, wiring)) != 0] for role in roles]
    for role, times_ps in zip(roles, changes_ps, strict=True):
        if np.count_nonzero(times_ps > start_ps) < _FEWEST_EDGES:
            return f"{wiring.ports[role]} stands still; check the ports and the tied inputs"
    edges_ps = changes_ps[0] if roles[0] == "window" else changes_ps[0][::2]
    # Flux at the wrong rate disturbs a PLL, so the windows before it are the better guide.
    free_ps = edges_ps[edges_ps < start_ps]
    window_ns = float(np.median(np.diff(free_ps if len(free_ps) > _FEWEST_EDGES else edges_ps)))
    window_ns /= 1000
    ratio = window_ns / (conditions.cell_ns / 2)
    if abs(ratio - 1) < 0.1:
        return "check the ports, the code and --pulse-ns"
    wanted_mhz = ratio * 1000 / conditions.clock_ns
    return (
        f"its windows last {window_ns:.0f} ns, not {conditions.cell_ns / 2:.0f}; "
        f"it may want a --clock-mhz near {wanted_mhz:.3g}, or another --rate"
    )
