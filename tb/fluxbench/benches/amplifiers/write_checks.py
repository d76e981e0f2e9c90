"""The rows about modes and head currents, which every amplifier has."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers.corner_run import CornerRun
from fluxbench.components.simtime import MS, US
from fluxmodels.amplifiers import Amplifier, HeadCircuit

# So large an inductance, so lightly damped, that the driver is saturated for most of a reversal.
_SLOW_HEAD = HeadCircuit(l_henry=3e-3, r_ohm=1, c_farad=1e-12, damping_ohm=30e3)
_ERASE_COIL_OHM = 20


def activity(part: Amplifier) -> set[str]:
    """Which of `write`, `erase` and `read` a part does, once it has settled."""
    part.take_current(part.now_ns + 5 * MS)
    current = part.take_current(part.now_ns + US)
    pulses_ns = part.read_chain().read(lab.sine(125e3, 2e-3), part.now_ns + 40 * US)
    doing = {"write": current.write_ma.any(), "erase": current.erase.any(), "read": len(pulses_ns)}
    return {name for name, active in doing.items() if active}


def check_modes(
    at: CornerRun,
    row: str,
    part: Amplifier,
    levels: Mapping[str, Sequence[float]],
    expected: Callable[..., Mapping[str, object]],
) -> None:
    """Go through every combination of the pins' `levels`, in a random order.

    Given the pins, `expected` says whether the part should `write`, `erase` and `read`.
    """
    for combination in at.run.rng.permutation(list(product(*levels.values()))).tolist():
        pins = dict(zip(levels, combination, strict=True))
        part.set_pins(part.now_ns, **pins)
        seen, wanted = activity(part), {name for name, on in expected(**pins).items() if on}
        at.check(row, seen == wanted, f"with {pins} it does {sorted(seen)}, not {sorted(wanted)}")


def check_write_data(at: CornerRun, row: str, pin: str) -> None:
    """Only a fall of the data pin reverses the current, whatever other pins do meanwhile."""
    part = at.build()
    part.control(0, write=1)
    for time_us, levels in enumerate(({pin: 0}, {}, {pin: 1}, {pin: 0}, {pin: 1}), 10):
        part.set_pins(time_us * US, **levels)
    reversals_us = (part.take_current(20 * US).reversals_ns / US).tolist()
    at.check(row, reversals_us == [10, 13], f"falls at 10 and 13 us reversed it at {reversals_us}")


def check_head_select(at: CornerRun, **settings: Any) -> None:
    """On outer and inner tracks, the selected head reads, erases and writes as the other would."""
    figures = {}
    for side, inner in product((0, 1), repeat=2):
        part = at.build(**settings)
        part.control(0, side=side, inner=inner)
        at.check("head_select", part.side == side, f"side {side} is not read")
        gain = lab.SineProbe(part, "preamplifier").gain(125e3, 2e-3)
        for time_us, gates in ((0, {"erase": 1}), (10, {"write": 1}), (20, {"write": 0})):
            part.control(time_us * US, **gates)
        current = part.take_current(30 * US)
        assert current.erase_ma is not None
        at.check("head_select", set(current.side) == {side}, f"current flowed off side {side}")
        figures[side, inner] = gain, current.write_ma.max(), current.erase_ma.max()
    for inner in (0, 1):
        alike = np.allclose(figures[0, inner], figures[1, inner], 0.01)
        at.check("head_select", alike, f"by side and zone, gain and currents are {figures}")
    at.near("erase_current", "the inner tracks' mA", figures[0, 1][-1], figures[0, 0][-1], 0.001)


def head_swing_v(at: CornerRun, supply_pin: str, supply_v: float, **settings: Any) -> float:
    """L dI/dt during a reversal, in a write during which the supply sags to `supply_v`."""
    part = at.build(head=_SLOW_HEAD, **{supply_pin: supply_v + 0.5}, **settings)
    part.control(0, write=1)
    part.set_pins(10 * US, **{supply_pin: supply_v})
    part.write_pulses([20 * US, 26 * US, 27 * US])
    part.control(30 * US, write=0)
    part.set_pins(35 * US, **{supply_pin: 0})
    current = part.take_current(40 * US)
    assert current.slew, "the head does not slow the current"
    # The rise is 80 % of the step, and half of the winding has a quarter of the inductance.
    step_a = 1e-3 * np.abs(current.write_ma).max()
    swing_v = float(0.8 * _SLOW_HEAD.l_henry * step_a / (1e-9 * current.slew.rise_ns))
    # The ramp passes zero half way, and has no time to end between the two close reversals.
    recorded, amps_per_ns = current.in_winding(), 2e-9 * swing_v / _SLOW_HEAD.l_henry
    late_ns = recorded.reversals_ns[0] - 20 * US
    at.near("write_rise", "the lag of a reversal in ns", late_ns, step_a / amps_per_ns, 0.05)
    short_a = 1e-3 * np.abs(recorded.write_ma[recorded.write_ma != 0]).min()
    at.near("write_rise", "the amperes reached in 1 us", short_a, amps_per_ns * US / 2, 0.05)
    return swing_v


def erase_drop_v(at: CornerRun, tap_v: float, near_ma: float, **settings: Any) -> float:
    """What Ohm's law leaves for the erase driver, with a resistor that gives about `near_ma`."""
    load_ohm = 0.96e3 * tap_v / near_ma
    head = HeadCircuit(erase_ohm=_ERASE_COIL_OHM)
    part = at.build(head=head, erase_ohm=load_ohm - _ERASE_COIL_OHM, **settings)
    part.control(0, erase=1)
    erase_ma = part.take_current(20 * US).erase_ma
    assert erase_ma is not None
    drop_v = float(tap_v - 1e-3 * erase_ma[-1] * load_ohm)
    at.reaches("erase_current", "erase_switch_ohm", 1e3 * drop_v / erase_ma[-1])
    at.near("erase_current", f"the current in {load_ohm:.0f} ohm", erase_ma[-1], near_ma, 0.1)
    return drop_v
