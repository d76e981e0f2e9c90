"""The parts by name, each set up for a code and a bit rate."""

from typing import Any

from fluxmodels.amplifiers.amplifier import Amplifier
from fluxmodels.amplifiers.bh6626fs import Bh6626fs
from fluxmodels.amplifiers.ha16642 import Ha16642
from fluxmodels.amplifiers.ssi34p570 import Ssi34p570
from fluxmodels.codes import Code
from fluxmodels.errors import InputError, require_range

AMPLIFIERS: dict[str, type[Amplifier]] = {
    part.NAME: part for part in (Bh6626fs, Ha16642, Ssi34p570)
}
# A cycle is two reversals, and FM can have two in a bit where MFM has one.
_CYCLES_PER_BIT = {"fm": 1.0, "mfm": 0.5}
_HIGHEST_KHZ = (125, 250)


def amplifier_for(
    name: str,
    *,
    code: Code | str,
    rate_kbps: float,
    inner: bool = False,
    corner: str = "typical",
    seed: int = 0,
    **components: Any,
) -> Amplifier:
    """A part for FM at 125 to 250 kbit/s or MFM at 250 to 500, whose erase follows `control`.

    `components` override the keywords that are chosen for the part's constructor.
    """
    if name not in AMPLIFIERS:
        raise InputError(f"{name}: unknown amplifier; the parts are {', '.join(AMPLIFIERS)}")
    if str(code) not in _CYCLES_PER_BIT:
        raise InputError(f"code is '{code}'; the amplifiers are set up for fm and mfm")
    cycles = _CYCLES_PER_BIT[str(code)]
    require_range(f"rate_kbps of {code}", rate_kbps, *(khz / cycles for khz in _HIGHEST_KHZ))
    highest_hz = 1e3 * rate_kbps * cycles
    part = AMPLIFIERS[name].for_signal(highest_hz, corner=corner, seed=seed, **components)
    part.control(0, inner=inner)
    return part
