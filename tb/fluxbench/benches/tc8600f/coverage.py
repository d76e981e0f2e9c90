"""The functional coverage plan, and the monitor that samples it at the pins in every case."""

from typing import Any

from fluxbench.benches.tc8600f.drive_types import DriveType
from fluxbench.components.host_monitor import Edge, LineMonitor
from fluxbench.runner.coverage import Cover
from fluxbench.runner.run import Run

NOISY_PINS = (
    *("fwsel0", "fwsel1", "fwsel2", "fwsel3", "twostep_artz", "reset", "hd_hm", "mtron", "hload"),
    *("wgate", "dkchr", "sisel", "ds", "dir", "step", "inuse", "wpsns", "tzsns", "disns", "ixsns"),
)
"""In the order of the wrapper's `noisy`, from bit 0."""

_TYPES = range(16)
_MODES = ("single", "2STEP", "ARTZ")
_WRITE_ENDS = {"reset": True, "wpsns": True, "ds": False, "wgate": False}

SHIFT = Cover("type at a shift", _TYPES, ("option off", "option on"))
RISE = Cover("type as an output rises", _TYPES, ("erase", "ready", "mtren", "linuse"))
STEP = Cover("step", _MODES, ("inward", "outward"), ("selected", "deselected", "writing"))
POSITION = Cover("position", _MODES, ("track0", "swfil"), ("rises", "falls"))
GATE = Cover("write gate opens", ("selected", "deselected"), ("writable", "protected"))
WRITE_END = Cover("pin that ends a write", _WRITE_ENDS, ("before erase", "during erase"))
FALL = Cover(
    "state as an output falls",
    ("mtren", "hden", "ready"),
    ("reset", "disk out", "motor off", "motor on"),
    impossible=[("mtren", "motor on")],
)
NOISE = Cover("noise", NOISY_PINS, ("spike", "ringing", "crosstalk"))


class Tc8600fCoverage:
    def __init__(self, run: Run, pins: Any, inputs: LineMonitor, outputs: LineMonitor) -> None:
        self._run, self._pins = run, pins
        self._input, self._output = inputs.asserted, outputs.asserted
        self._straps: tuple[int, bool] | None = None  # as the last reset ended
        inputs.add_callback(self._see_input)
        outputs.add_callback(self._see_output)

    @property
    def _type(self) -> int:
        assert self._straps
        return self._straps[0] & 0b1100 | int(self._pins.fwsel.value) & 0b0011

    @property
    def _mode(self) -> str:
        assert self._straps
        option = "2STEP" if DriveType(self._type).offers_two_step else "ARTZ"
        return option if self._straps[1] else "single"

    def _see_input(self, edge: Edge) -> None:
        if edge[1:] == ("reset", False):
            self._straps = int(self._pins.fwsel.value), bool(self._pins.twostep_artz.value)
        if not self._straps or self._input("reset"):
            return
        selected = "selected" if self._input("ds") else "deselected"
        if edge[1:] == ("step", False):
            direction = "inward" if self._input("dir") else "outward"
            state = "writing" if self._output("write") else selected
            STEP.sample(self._run, self._mode, direction, state)
        elif edge[1:] == ("wgate", True):
            GATE.sample(self._run, selected, "protected" if self._input("wpsns") else "writable")

    def _see_output(self, edge: Edge) -> None:
        if not self._straps or int(self._pins.noise.value):
            return
        run, line, in_reset = self._run, edge.line, self._input("reset")
        if edge.asserted:
            RISE.sample(run, self._type, line)
        elif line == "write":
            ends = [pin for pin, state in _WRITE_ENDS.items() if self._input(pin) == state]
            if len(ends) == 1:
                WRITE_END.sample(
                    run, *ends, f"{'during' if self._output('erase') else 'before'} erase"
                )
        elif line in ("mtren", "hden", "ready"):
            motor = "motor on" if self._input("mtron") else "motor off"
            FALL.sample(
                run, line, "reset" if in_reset else motor if self._input("disns") else "disk out"
            )
        if line in ("phase1", "phase2") and not in_reset:
            SHIFT.sample(run, self._type, "option on" if self._straps[1] else "option off")
        elif line in ("track0", "swfil") and not in_reset and self._input("ds"):
            POSITION.sample(run, self._mode, line, "rises" if edge.asserted else "falls")
