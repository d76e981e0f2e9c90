"""Whole tracks through an amplifier, with no simulator."""

import math

import numpy as np

from fluxmodels.amplifiers.amplifier import DEFAULT_STEP_NS, Amplifier
from fluxmodels.amplifiers.chain import Interference
from fluxmodels.errors import require_positive
from fluxmodels.flux import Flux, Times
from fluxmodels.medium import Disk, HeadCurrent, Spindle

# Longer than any part takes to recover from a change of its pins.
_SETTLE_NS = 1e6


def write_track(
    amplifier: Amplifier,
    disk: Disk,
    cylinder: int,
    side: int,
    flux: Flux,
    *,
    spindle: Spindle | None = None,
    start_turns: float = 0.0,
    erase_delays_ns: tuple[float, float] | None = None,
) -> None:
    """Write `flux` for its duration, from the angle `start_turns`.

    Erase goes on and off `erase_delays_ns` after write does; by default, just as the erase gap
    reaches each end of the new flux.
    """
    spindle = spindle or Spindle(disk.medium.rpm)
    gap_ns = disk.medium.erase_gap_um / disk.medium.circumference_um(cylinder, side)
    on_ns, off_ns = erase_delays_ns or (gap_ns * spindle.turn_ns,) * 2
    amplifier.control(amplifier.now_ns, side=side)
    start_ns = spindle.times_at(np.array([_next_index(amplifier, spindle) + start_turns]))[0]
    stop_ns = start_ns + flux.duration_ns
    erase_ns = start_ns + on_ns, stop_ns + off_ns
    current = write_gated(amplifier, start_ns + flux.times_ns, (start_ns, stop_ns), erase_ns)
    disk.write(cylinder, current, spindle)


def write_gated(
    amplifier: Amplifier,
    pulses_ns: Times,
    write_ns: tuple[float, float],
    erase_ns: tuple[float, float],
) -> HeadCurrent:
    """Open and close each gate at its two times, with the pulses between; give the current."""
    changes = [
        (write_ns[0], "write", 1),
        (erase_ns[0], "erase", 1),
        (write_ns[1], "write", 0),
        (erase_ns[1], "erase", 0),
    ]
    for time_ns, role, level in sorted(changes, key=lambda change: change[0]):
        earlier, pulses_ns = np.split(pulses_ns, [np.searchsorted(pulses_ns, time_ns)])
        amplifier.write_pulses(earlier.tolist())
        amplifier.control(time_ns, **{role: level})
    return amplifier.take_current(max(amplifier.now_ns, amplifier.idle_from_ns))


def read_track(
    amplifier: Amplifier,
    disk: Disk,
    cylinder: int,
    side: int,
    *,
    spindle: Spindle | None = None,
    turns: float = 1,
    step_ns: float = DEFAULT_STEP_NS,
    interference: Interference | None = None,
) -> Flux:
    """Capture read pulses from the next index on, as a flux recorder would."""
    require_positive("turns", turns)
    spindle = spindle or Spindle(disk.medium.rpm)
    amplifier.control(amplifier.now_ns, side=side)
    marks = np.append(np.arange(math.floor(turns) + 1), turns)
    marks_ns = spindle.times_at(_next_index(amplifier, spindle) + marks)
    start_ns, stop_ns = marks_ns[0], marks_ns[-1]
    chain = amplifier.read_chain(start_ns - _SETTLE_NS, step_ns=step_ns, interference=interference)
    pulses_ns = chain.read(disk.head(cylinder, side, spindle), stop_ns)
    first, last = np.searchsorted(pulses_ns, [start_ns, stop_ns])
    return Flux(pulses_ns[first:last] - start_ns, marks_ns[:-1] - start_ns, stop_ns - start_ns)


def _next_index(amplifier: Amplifier, spindle: Spindle) -> int:
    return math.ceil(spindle(np.array([amplifier.now_ns + _SETTLE_NS]))[0])
