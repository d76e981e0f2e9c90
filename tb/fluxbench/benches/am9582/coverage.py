"""The Am9582's functional coverage plan. Cases sample it at the pins, beside their checks."""

from itertools import product

from fluxbench.benches.am9582.patterns import MARK_CELLS
from fluxbench.benches.am9582.ringing import KINDS
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.runner.coverage import Cover

_DENSITIES = [density.name for density in Density]
_MODES = [mode.name for mode in Am9582Mode]
_MARKS = [mode.name for mode in MARK_CELLS]
_SPEEDS = ("slow", "fast")
READ_STATES = ("searching", "in the sync field", "in the mark", "in the data")


def speed_name(speed_percent: float) -> str:
    """A disk within 3 % of its speed has no bin."""
    return "nominal" if abs(speed_percent) < 3 else _SPEEDS[speed_percent > 0]


READS = Cover("mode read, by ringing and disk speed", _MODES, KINDS, _SPEEDS)
MARKS_MET = Cover(
    "mark sought and mark on the disk",
    _MARKS,
    [*_MARKS, "damaged"],
    joint=" meets ",
    impossible=[
        (sought.name, met.name)
        for sought, met in product(MARK_CELLS, repeat=2)
        if sought.density is not met.density
    ],
)
MARKS_WRITTEN = Cover("mark written, by the bits before and after", _MARKS, (0, 1), (0, 1))
READS_ENDED = Cover(
    "state in which RG falls, and the next transfer", _DENSITIES, READ_STATES, ("read", "write")
)
PRECOMPENSATION = Cover(
    "write pulse, by its neighbours and pre-compensation",
    _DENSITIES,
    ("early", "nominal", "late"),
    ("shifted", "plain"),
    impossible=[(Density.FM.name, None, "shifted")]
    + [(Density.FM.name, place, None) for place in ("early", "late")],
)
DENSITY_CHANGES = Cover(
    "change of density with no reset",
    _DENSITIES,
    _DENSITIES,
    joint=" to ",
    impossible=[(name, name) for name in _DENSITIES],
)
RLL_GAPS = Cover("RLL gap in windows, by disk speed", range(3, 9), _SPEEDS)
