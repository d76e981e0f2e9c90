"""From a description of a separator to a rig: picks the simulator, compiles, and probes."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from fluxbench.icarus import CompileError
from fluxbench.margin.am9582 import wire_am9582
from fluxbench.margin.conditions import Conditions
from fluxbench.margin.design import Design, examine
from fluxbench.margin.ports import wire
from fluxbench.margin.probe import delays_matter, settle
from fluxbench.margin.rig import Rig
from fluxbench.margin.separator import Separator, literals
from fluxbench.margin.simulators import IcarusSimulator, RunError, Simulator, VerilatorSimulator
from fluxbench.margin.verilog_files import choose_top, compilable
from fluxbench.margin.wiring import Wiring
from fluxbench.sources import rtl_sources
from fluxbench.tools import MissingToolError
from fluxbench.verilate import NoVerilatorError
from fluxmodels.errors import InputError

SIMULATORS: dict[str, Callable[[Design, Wiring, Path], Simulator]] = {
    "verilator": VerilatorSimulator,
    "icarus": IcarusSimulator,
}


class _NeedsDelaysError(InputError):
    """Verilator, which drops delays, would measure another design."""


def connect(
    separator: Separator, conditions: Conditions, simulator: str | None, scratch: Path
) -> tuple[Rig, list[str]]:
    """The rig, and notes on what was chosen for the user. `scratch` must outlive the rig."""
    if simulator not in (None, *SIMULATORS):
        raise InputError(f"the simulator is {simulator}; it must be verilator or icarus")
    design = _design(separator, scratch)
    try:
        return _connect(separator, design, conditions, simulator or "verilator", scratch)
    except (NoVerilatorError, CompileError, _NeedsDelaysError) as error:
        if simulator:
            raise
        try:
            rig, notes = _connect(separator, design, conditions, "icarus", scratch)
        except (CompileError, MissingToolError):
            if isinstance(error, CompileError):
                raise error from None
            raise
        return rig, [*notes, f"Using Icarus, which takes minutes (--step 5 fewer): {error}"]


def _design(separator: Separator, scratch: Path) -> Design:
    if separator.sources:
        top = choose_top(separator.sources, separator.top)
        sources = tuple(dict.fromkeys(source.resolve() for source in separator.sources))
    elif separator.ports or separator.tie or separator.top not in (None, "am9582"):
        raise InputError("give the Verilog source of the separator; without one it is am9582")
    else:
        top, sources = "am9582", tuple(rtl_sources("dpll", "am9582"))
    return Design(
        sources=tuple(
            compilable(source, scratch / f"{number}_{source.name}")
            for number, source in enumerate(sources)
        ),
        folders=tuple(dict.fromkeys(source.parent for source in sources)),
        top=top,
        parameters=literals(separator.parameters),
        defines=separator.defines,
    )


def _connect(
    separator: Separator, design: Design, conditions: Conditions, simulator: str, scratch: Path
) -> tuple[Rig, list[str]]:
    if separator.pulse_ns and separator.pulse_ns >= conditions.cell_ns:
        raise InputError(f"a pulse must be shorter than a bit cell, {conditions.cell_ns:g} ns")
    design = examine(design, simulator, scratch)
    if design.top == "am9582" and not (separator.ports or separator.tie):
        wiring = replace(wire_am9582(conditions, design.parameters), pulse_ns=separator.pulse_ns)
        return Rig(SIMULATORS[simulator](design, wiring, scratch), wiring, conditions), []
    wiring, notes = wire(separator, design)
    rig = Rig(SIMULATORS[simulator](design, wiring, scratch), wiring, conditions)
    if design.has_delays:
        rig, findings = _settle_with_delays(rig, design, scratch)
    else:
        rig, findings = settle(rig)
    return rig, notes + findings


def _settle_with_delays(rig: Rig, design: Design, scratch: Path) -> tuple[Rig, list[str]]:
    """A `<= #1` changes nothing, but a one-shot made of a delay does. Icarus tells them apart."""
    refusal = _NeedsDelaysError(f"{design.top} depends on its # delays, which only Icarus keeps")
    try:
        rig, notes = settle(rig)
    except RunError as error:
        raise refusal from error
    try:
        icarus = IcarusSimulator(examine(design, "icarus", scratch), rig.wiring, scratch)
    except (CompileError, MissingToolError):
        return rig, [*notes, "Its # delays are ignored; Icarus cannot run it to check them"]
    if delays_matter(rig, icarus):
        raise refusal
    return rig, [*notes, "Its # delays are ignored"]
