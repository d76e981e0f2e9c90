"""GTKWave save files, which group and name the signals of a VCD."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from vcd.gtkw import GTKWFlag, GTKWSave

from fluxbench.runner.diagrams import Diagram
from fluxmodels.atomic import write_atomic

_ANALOG = GTKWFlag.analog_interpolated | GTKWFlag.analog_fullscale
_ANALOG_EXTRA_ROWS = 2
_WINDOW_PIXELS, _NAMES_PIXELS = (1500, 900), 260
# At a zoom of -z, GTKWave draws 2**z steps of the dump in this many pixels.
_FRAME_PIXELS = 200
_STEPS_PER_MS = 10**9


@dataclass(frozen=True)
class Trace:
    """`signal` is the full name in the VCD, with its range if it is a vector: `top.fam[1:0]`."""

    signal: str
    label: str
    analog: bool = False
    radix: str = "hex"


@dataclass(frozen=True)
class Waves:
    """What to show of `waves/<name>.vcd`: the traces, by the title of their group.

    window_ms: the start and the end of what the viewer shows at first; by default, all of it.
    """

    name: str
    groups: Mapping[str, Sequence[Trace]]
    window_ms: tuple[float, float] | None = None
    diagrams: Sequence[Diagram] = ()

    def vcd_path(self, folder: Path) -> Path:
        return folder / f"{self.name}.vcd"

    def missing_signals(self, folder: Path) -> list[str]:
        """Those that the VCD does not declare. GTKWave would leave them out without a word."""
        scopes, declared = [], set()
        for line in self._dump(folder).partition(b"$enddefinitions")[0].decode().splitlines():
            match line.split():
                case ["$scope", _, name, "$end"]:
                    scopes.append(name)
                case ["$upscope", "$end"]:
                    scopes.pop()
                case ["$var", _, _, _, *name_and_range, "$end"]:
                    declared.add(".".join([*scopes, "".join(name_and_range)]))
        shown = (trace.signal for traces in self.groups.values() for trace in traces)
        return [signal for signal in shown if signal not in declared]

    def write_gtkw(self, folder: Path) -> None:
        text = io.StringIO()
        # A relative name keeps the pair working after it is moved or downloaded.
        text.write(f'[dumpfile] "{self.name}.vcd"\n[savefile] "{self.name}.gtkw"\n')
        save = GTKWSave(text)
        save.size(*_WINDOW_PIXELS)
        save.signals_width(_NAMES_PIXELS)
        start, stop = self._window_steps(folder)
        if stop > start:
            frames = (_WINDOW_PIXELS[0] - _NAMES_PIXELS) / _FRAME_PIXELS
            save.timestart(start)
            save.zoom_markers(-math.log2((stop - start) / frames))
        save.sst_expanded(False)
        for title, traces in self.groups.items():
            with save.group(title):
                for trace in traces:
                    _add_trace(save, trace)
        write_atomic(folder / f"{self.name}.gtkw", text.getvalue())

    def _window_steps(self, folder: Path) -> tuple[int, int]:
        if self.window_ms:
            start_ms, stop_ms = self.window_ms
            return round(start_ms * _STEPS_PER_MS), round(stop_ms * _STEPS_PER_MS)
        times = re.findall(rb"(?m)^#(\d+)", self._dump(folder))
        return (int(times[0]), int(times[-1])) if times else (0, 0)

    def _dump(self, folder: Path) -> bytes:
        vcd = self.vcd_path(folder)
        return vcd.read_bytes() if vcd.exists() else b""


def _add_trace(save: GTKWSave, trace: Trace) -> None:
    if not trace.analog:
        save.trace(trace.signal, alias=trace.label, datafmt=trace.radix)
        return
    save.trace(trace.signal, alias=trace.label, datafmt="real", extraflags=_ANALOG)
    for _ in range(_ANALOG_EXTRA_ROWS):
        save.blank(analog_extend=True)
