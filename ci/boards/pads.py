"""Checks that the routed design kept its pull-ups and its three-state pins."""

from collections.abc import Collection
from typing import Any

from ci.steps import StepError

_OSCILLATOR = "osc"


def check_pads(routed: dict[str, Any], three_state: Collection[str]) -> None:
    """Every input but the oscillator is pulled up, and just the named outputs can float."""
    pads = {
        net: cell
        for cell in routed["cells"].values()
        if cell["type"] in ("SB_IO", "TRELLIS_IO")
        for port in ("PACKAGE_PIN", "B")
        for net in cell["connections"].get(port, [])
    }
    for name, port in routed["ports"].items():
        for pad in (pads[net] for net in port["bits"] if net in pads):
            pulled_up = pad["attributes"].get("PULLUP") == "1" or (
                pad["attributes"].get("PULLMODE") == "UP"
            )
            if port["direction"] == "input" and name != _OSCILLATOR and not pulled_up:
                raise StepError(f"{name} has no pull-up")
            floats = any(pad["connections"].get(enable) for enable in ("OUTPUT_ENABLE", "T"))
            if floats != (name in three_state):
                raise StepError(f"{name} is {'' if floats else 'not '}a three-state pin")
