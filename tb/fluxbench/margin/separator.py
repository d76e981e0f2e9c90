"""A user's description of a separator."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from fluxmodels.errors import InputError, require_positive

ROLES = ("clock", "reset", "flux", "gate", "window", "pulse", "strobe", "bit")
_NAME = r"[A-Za-z_][\w$]*"
_LITERAL = r"""-?\d[\d_]*(\.\d+)?([eE][-+]?\d+)?|\d*'[sS]?[bodhBODH][\da-fA-F_]+|"[ !#-\[\]-~]*\""""


@dataclass(frozen=True, kw_only=True)
class Separator:
    """With no `sources` it is `am9582`. What is left out is guessed.

    `ports` gives a role its port, with a leading ! for active low. The values of `tie` and
    `parameters` are numbers or Verilog literals. `pulse_ns` is the width of a flux pulse.
    """

    sources: tuple[Path, ...] = ()
    top: str | None = None
    ports: Mapping[str, str] = field(default_factory=dict)
    tie: Mapping[str, int | str] = field(default_factory=dict)
    parameters: Mapping[str, int | float | str] = field(default_factory=dict)
    defines: tuple[str, ...] = ()
    pulse_ns: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "sources", tuple(map(Path, self.sources)))
        for role, port in self.ports.items():
            if role not in ROLES:
                raise InputError(f"{role} is not a port's role; they are {', '.join(ROLES)}")
            if not isinstance(port, str):
                raise InputError(f"the {role} port must be a name in quotes, not {port}")
        defined = (define.partition("=")[0] for define in self.defines)
        for name in (*self.parameters, *defined, *([self.top] if self.top else [])):
            if not re.fullmatch(_NAME, name):
                raise InputError(f"{name!r} is not a Verilog name")
        literals(self.tie)
        literals(self.parameters)
        if self.pulse_ns is not None:
            require_positive("the pulse width in ns", self.pulse_ns)


def literals(values: Mapping[str, int | float | str]) -> dict[str, str]:
    """Each value as Verilog spells it. A bare word is a string."""
    spelt = {}
    for name, value in values.items():
        text = str(int(value) if isinstance(value, bool) else value).strip()
        text = re.sub(r"^0[xX]", "'h", text)
        spelt[name] = f'"{text}"' if re.fullmatch(_NAME, text) else text
        if not re.fullmatch(_LITERAL, spelt[name]):
            raise InputError(f"{name} is {value!r}, which is not a number or a Verilog literal")
    return spelt
