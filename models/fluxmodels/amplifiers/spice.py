"""SPICE netlists of the read path, and of the write driver with its head."""

import math
from collections.abc import Iterator, Mapping

from fluxmodels.amplifiers.filters import Filter
from fluxmodels.amplifiers.head_circuit import HeadCircuit
from fluxmodels.amplifiers.networks import NetworkFilter

# The driver first reverses at one interval. By the reversal that is measured, it is periodic.
MEASURED_REVERSAL = 5
# A transistor leaves saturation over this many volts.
_KNEE_V = 0.002
# Any value will do: the resistor and inductor of an on-chip section are scaled to it.
_SECTION_FARAD = 1e-9


def netlist(title: str, *circuits: Iterator[str]) -> str:
    """One file for `ngspice -b`. The title stays one comment, whatever it holds."""
    plain = "".join(c if c.isascii() and (c.isalnum() or c in " .,:-_") else "?" for c in title)
    return "\n".join([f"* {plain}", *(line for each in circuits for line in each), ".end\n"])


def read_circuit(stages: Mapping[str, Filter]) -> Iterator[str]:
    """The stages in order for small signals, each with its output on a node of its own name."""
    yield from ("", "* Read path, as the single-ended equivalent of the differential circuit.")
    yield "Vinput input 0 DC 0 AC 1"
    before = "input"
    for name, stage in stages.items():
        is_network = isinstance(stage, NetworkFilter)
        yield from ("", f"* {name}" + ("" if is_network else ": an equivalent of the chip's stage"))
        yield f"E_{name}_in {name}_in 0 {before} 0 1"
        yield from _network(name, stage) if isinstance(stage, NetworkFilter) else _chip(name, stage)
        before = name
    yield from ("", ".ac dec 50 10k 10meg", f".print ac vdb({before}) vp({before})")


def write_circuit(
    head: HeadCircuit, write_ma: float, swing_v: float, interval_ns: float
) -> Iterator[str]:
    """A square wave into the centre-tapped winding. Node `field` shows its current, 1 V a mA."""
    yield from ("", "* Write driver and head. Here 0 V is the output of a saturated driver.")
    yield f"Vtap tap 0 {swing_v / 2:.9g}"
    for half, coil in (("a", "half_a coil_a"), ("b", "coil_b half_b")):
        yield f"Vsense_{half} tap half_{half} 0"
        yield f"Lwinding_{half} {coil} {head.l_henry / 4:.9g}"
        yield f"Rwinding_{half} coil_{half} pin_{half} {head.r_ohm / 2:.9g}"
    yield "Kwinding Lwinding_a Lwinding_b 1"
    yield f"Cwinding pin_a pin_b {head.c_farad:.9g}"
    if head.damping_ohm:
        yield f"Rdamping pin_a pin_b {head.damping_ohm:.9g}"
    first, width, period = (f"{ns:.9g}n" for ns in (interval_ns, interval_ns - 1, 2 * interval_ns))
    yield f"Vdata data 0 PULSE(0 1 {first} 1n 1n {width} {period})"
    for half, on in (("a", "v(data)"), ("b", "(1-v(data))")):
        yield f"Bsink_{half} pin_{half} 0 I={on}*{write_ma / 1e3:.9g}*tanh(v(pin_{half})/{_KNEE_V})"
    yield "Bfield field 0 V=1000*(i(Vsense_a)-i(Vsense_b))"
    start_ns = MEASURED_REVERSAL * interval_ns
    yield from ("", ".options method=gear reltol=1e-5")
    yield f".tran 20n {start_ns + interval_ns:.9g}n {start_ns:.9g}n 2n"
    yield ".print tran v(field) v(pin_a) v(pin_b)"


def _network(name: str, network: NetworkFilter) -> Iterator[str]:
    def node(local: str) -> str:
        if local == "out" and not network.gives_current:
            return name
        return local if local == "0" else f"{name}_{local}"

    for component in network.components:
        nodes = " ".join(map(node, component.nodes))
        if not component.value:
            yield f"V{component.name}_{name} {nodes} 0"
        elif component.value < math.inf:
            yield f"{component.name}_{name} {nodes} {component.value:.9g}"
    if network.gives_current:
        yield from ("* Its output is the current, at 1 V an ampere.", f"V_{name} {name}_out 0 0")
        yield f"H_{name} {name} 0 V_{name} 1"


def _chip(name: str, stage: Filter) -> Iterator[str]:
    """In a series circuit, the voltages across C, R and L are the terms in 1, s and s squared."""
    constant, *higher = stage.denominator
    values = [_SECTION_FARAD, *(term / constant / _SECTION_FARAD for term in higher)]
    taps = ["0", *(f"{name}_{n}" for n in range(1, len(values))), f"{name}_in"]
    sums = ["0", *(f"{name}_sum{n}" for n in range(1, len(stage.numerator))), name]
    for n, value in enumerate(values):
        yield f"{'CRL'[n]}_{name} {taps[n + 1]} {taps[n]} {value:.9g}"
    for n, term in enumerate(stage.numerator):
        gain = term / stage.denominator[n]
        yield f"E_{name}_{n} {sums[n + 1]} {sums[n]} {taps[n + 1]} {taps[n]} {gain:.9g}"
