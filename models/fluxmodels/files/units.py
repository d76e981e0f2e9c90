"""Units of time and sample rates as files and users spell them, and the settings of a reader."""

import re
from dataclasses import dataclass

from fluxmodels.errors import InputError, require_range
from fluxmodels.files.capture import plain_text

UNIT_NS = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3, "fs": 1e-6}
TIME_UNITS = tuple(UNIT_NS)
PULSES, LEVEL = SIGNALS = ("pulses", "level")
SAMPLE_RATES_HZ = (1e3, 1e13)

_UNIT = re.compile(
    r"(?<![a-zµμ])(?:(milli|micro|nano|pico|femto)|([munpfµμ]))?(?:s|secs?|seconds?|sekunden?)"
    r"(?![a-z])"
)
_RATE = re.compile(
    r"([0-9]+(?:[.,][0-9]*)?(?:e[-+]?[0-9]+)?)\s*([kmg]?)\s*(?:hz|s(?:a|amples)?/s|sps)?"
)


@dataclass(frozen=True)
class AnalyserSettings:
    """What the user has said about a logic analyser's capture. None leaves it to the reader."""

    channel: str | None = None
    index_channel: str | None = None
    time_unit: str | None = None
    sample_rate_hz: float | None = None
    signal: str | None = None

    def __post_init__(self) -> None:
        if self.time_unit not in (None, *TIME_UNITS):
            units = ", ".join(TIME_UNITS)
            raise InputError(f"--time-unit is '{self.time_unit}'; it must be one of {units}")
        if self.signal not in (None, *SIGNALS):
            raise InputError(f"--signal is '{self.signal}'; it must be {PULSES} or {LEVEL}")
        if self.sample_rate_hz is not None:
            require_range("--sample-rate", self.sample_rate_hz, *SAMPLE_RATES_HZ)

    @property
    def step_ns(self) -> float | None:
        """The length of one step of the file's time, if a setting gives it."""
        if self.time_unit:
            return UNIT_NS[self.time_unit]
        return 1e9 / self.sample_rate_hz if self.sample_rate_hz else None


def find_unit_ns(text: str) -> float | None:
    """The unit of time that a heading such as "Time [µs]", "t_ns" or "TimeMs" names."""
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower()
    match = _UNIT.search(words)
    if not match:
        return None
    prefix = match[1] or match[2] or ""
    return UNIT_NS["us" if prefix in ("micro", "µ", "μ") else prefix[:1] + "s"]


def find_sample_rate(text: str) -> float | None:
    """The rate in Hz that `text` is, if it is a usable one."""
    match = _RATE.fullmatch(text.strip().lower())
    if not match:
        return None
    rate_hz = float(match[1].replace(",", ".")) * {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[match[2]]
    return rate_hz if SAMPLE_RATES_HZ[0] <= rate_hz <= SAMPLE_RATES_HZ[1] else None


def parse_sample_rate(text: str) -> float:
    """Hz from "24 MHz", "24M", "24e6" or "100 MSa/s"."""
    rate_hz = find_sample_rate(text)
    if rate_hz is None:
        raise InputError(f"'{plain_text(text, 40)}' is not a sample rate such as 24MHz or 24e6")
    return rate_hz
