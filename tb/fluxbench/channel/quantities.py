"""Component values as people type them: 4.7k, 4k7, 330 pF, 4R7, 1.3 µs, 2.2k 1%."""

import re
import unicodedata
from dataclasses import dataclass

from fluxmodels.errors import InputError


@dataclass(frozen=True)
class Unit:
    """A key that ends in this unit counts in `10 ** power` of `symbol`.

    `low` and `high` are in the key's own unit. They are wide, and only catch a lost prefix.
    """

    symbol: str
    spellings: str
    power: int
    low: float
    high: float
    example: str


_UNITS = {
    "ohm": Unit("ohm", "ω|ohms?|r", 0, 0.05, 1e9, "4.7k"),
    "farad": Unit("F", "f|farads?", 0, 1e-13, 1e-4, "330pF"),
    "henry": Unit("H", "h|henry", 0, 1e-9, 0.1, "680uH"),
    "ns": Unit("s", "s|sec", -9, 0, 1e6, "125ns"),
    "ma": Unit("A", "a", -3, 0.01, 1000, "4.5mA"),
    "v": Unit("V", "v|volts?", 0, -20, 20, "5V"),
    "mv": Unit("V", "v", -3, 0.01, 1000, "2.5mV"),
    "um": Unit("m", "m", -6, 1, 100, "4.3um"),
    "kbps": Unit("bit/s", "bps|bit/s|b/s", 3, 1, 1e4, "250k"),
    "c": Unit("C", "°? ?c", 0, -273, 1000, "25C"),
    "rpm": Unit("rpm", "rpm", 0, 150, 720, "300"),
}
_NO_UNIT = Unit("", "", 0, 0, 1e6, "1")
# Case matters only between m and M.
_POWERS = {"p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "": 0, "k": 3, "M": 6, "meg": 6, "g": 9}
_PREFIX = "meg|[pnuμmkg]"
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)"
_TOLERANCE = re.compile(r"(.*?\S)(?:[ ,]*(?:±|\+/?-) *|,? +)(\d*[.,]?\d+ *%)")
_MOST_CHARACTERS = 60
_MOST_PERCENT = 50


def unit_of(key: str) -> Unit:
    return _UNITS.get(key.rpartition("_")[2], _NO_UNIT)


def parse_value(key: str, typed: object) -> tuple[float, float | None]:
    """The value in the key's unit, and the tolerance in percent if one follows it.

    A plain number is already in the key's unit. A prefix or a unit replaces that.
    """
    unit, text, percent = unit_of(key), _text(typed), None
    if both := _TOLERANCE.fullmatch(text):
        text, percent = both[1], parse_percent(both[2])
    # In 4k7 and 4R7 the letter stands for the decimal point.
    if coded := re.fullmatch(rf"(\d*)({_PREFIX}|r|v)(\d+) ?(\D*)", text, re.IGNORECASE):
        whole, letter, fraction, rest = coded.groups()
        text = f"{whole}.{fraction}{rest if letter in 'rRvV' and rest else letter + rest}"
    form = rf"({_NUMBER})(?:e([-+]?\d{{1,3}}))? ?({_PREFIX})? ?({unit.spellings})?"
    found = re.fullmatch(form, text, re.IGNORECASE)
    if not found:
        raise InputError(f'is not a value such as "{unit.example}"')
    digits, exponent, prefix, symbol = found.groups("")
    power = _POWERS[prefix if prefix == "M" else prefix.lower()] - unit.power
    value = _number(digits, int(exponent or 0) + (power if prefix or symbol else 0))
    if not unit.low <= value <= unit.high:
        span = " to ".join(format_value(key, end) for end in (unit.low, unit.high))
        hint = "; m is milli and M is mega" if prefix in ("m", "M") else ""
        raise InputError(f"is {format_value(key, value)}, outside {span}{hint}")
    return value, percent


def parse_percent(typed: object) -> float:
    found = re.fullmatch(r"(?:±|\+/?-)? ?(\d*[.,]?\d+) ?(%?)", _text(typed))
    if not found or (percent := _number(found[1])) > _MOST_PERCENT:
        raise InputError(f'is not a tolerance from "0%" to "{_MOST_PERCENT}%"')
    if 0 < percent < 1 and not found[2]:
        raise InputError(f'is ambiguous; write "{percent:g}%" or "{100 * percent:g}%"')
    return percent


def format_value(key: str, value: float) -> str:
    unit = unit_of(key)
    return format_si(value * 10.0**unit.power, unit.symbol)


def format_si(value: float, symbol: str) -> str:
    """With a prefix, to four figures."""
    if value and symbol not in ("", "C", "rpm"):
        for prefix in ("G", "M", "k", "", "m", "u", "n", "p"):
            scaled = value / 10.0 ** _POWERS.get(prefix, 9)
            if abs(scaled) >= 0.99995 or prefix == "p":
                return f"{scaled:.4g} {prefix}{symbol}"
    return f"{value:.4g} {symbol}".rstrip()


def _text(typed: object) -> str:
    """The micro and ohm signs become Greek letters, and every kind of space a plain one."""
    if type(typed) not in (str, int, float) or len(str(typed)) > _MOST_CHARACTERS:
        return ""
    return " ".join(unicodedata.normalize("NFKC", str(typed)).replace("\u2212", "-").split())


def _number(digits: str, exponent: int = 0) -> float:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", digits):
        either = digits.replace(",", ""), digits.replace(",", ".")
        raise InputError("is ambiguous; write {} or {}".format(*either))
    return float(f"{digits.replace(',', '.')}e{exponent}")
