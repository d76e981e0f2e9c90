"""Read a value change dump (IEEE 1364) as one track. Each one-bit signal is a probe.

An undriven signal (z) is high, as on a drive's cable, and an unknown one (x) keeps its level.
The words are split here, as pyvcd's reader takes many times as long over a track.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, takewhile

import numpy as np

from fluxmodels.errors import InputError
from fluxmodels.files.analyser import Analyser
from fluxmodels.files.capture import Capture, plain_text
from fluxmodels.files.input_file import InputFile
from fluxmodels.files.limits import MAX_CHANNELS, require_within
from fluxmodels.files.probes import Probe
from fluxmodels.files.text import text_blocks
from fluxmodels.files.units import find_unit_ns

DECLARATION = re.compile(r"^\W*\$(date|version|comment|timescale|scope|var)\s", re.MULTILINE)
LEVELS = dict.fromkeys("0lL", 0) | dict.fromkeys("1hHzZ", 1)
UNKNOWN = "xXuUwW-"
VECTORS = "bBrRsS"
# Icarus declares a real with a size of 1.
NOT_LEVELS = ("real", "realtime", "string")
# These sections restate every variable, and so list events that have not occurred.
SNAPSHOTS = ("$dumpvars", "$dumpall", "$dumpon", "$dumpoff")
NOTES = ("$date", "$version", "$comment")
MAX_SECTION_WORDS = 100_000
MAX_SCOPE_DEPTH = 200
CHANGES_A_STRETCH = 100_000


@dataclass
class _VcdSignal:
    probe: Probe
    is_event: bool
    level: int | None = None
    edges: list[float] = field(default_factory=list)


@dataclass
class _VcdHeader:
    signals: dict[str, _VcdSignal] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    step_ns: float | None = None


def is_vcd(source: InputFile) -> bool:
    text = source.head.decode(source.encoding, "replace") if source.encoding else ""
    return bool(DECLARATION.search(text))


def open_vcd(source: InputFile) -> Capture:
    path, settings = source.path, source.settings
    blocks = text_blocks(path, source.encoding, " \t\n")
    words = chain.from_iterable(block.split() for block in blocks)
    header = _read_header(words)
    analyser = Analyser([signal.probe for signal in header.signals.values()], settings)
    span = _read_changes(words, header.signals, analyser)
    step_ns = settings.step_ns if settings.time_unit else header.step_ns or settings.step_ns
    return analyser.capture(path, "vcd", header.notes, span, step_ns)


def _section(words: Iterator[str]) -> list[str]:
    """The words up to the next $end."""
    section = []
    for word in takewhile(lambda word: word != "$end", words):
        section.append(word)
        require_within("a section with no $end", len(section), MAX_SECTION_WORDS, "words or more")
    return section


def _read_header(words: Iterator[str]) -> _VcdHeader:
    header = _VcdHeader()
    scopes: list[str] = []
    for keyword in (word for word in words if word.startswith("$")):
        section = _section(words)
        if keyword == "$enddefinitions":
            return header
        if keyword == "$scope":
            scopes.append(section[-1] if section else "")
            require_within("the hierarchy", len(scopes), MAX_SCOPE_DEPTH, "scopes deep")
        elif keyword == "$upscope":
            del scopes[-1:]
        elif keyword == "$timescale":
            header.step_ns = _timescale_ns("".join(section))
        elif keyword == "$var" and len(section) >= 4:
            _declare(header.signals, section, scopes)
        elif keyword in NOTES:
            header.notes.setdefault(keyword[1:], plain_text(" ".join(section)))
    raise InputError("cut or damaged: the VCD header has no $enddefinitions")


def _declare(signals: dict[str, _VcdSignal], section: list[str], scopes: list[str]) -> None:
    kind, size, code, *reference = section
    if kind == "port":
        raise InputError("it is an extended VCD, from $dumpports, which is not read; use $dumpvars")
    if size != "1" or kind in NOT_LEVELS:
        return
    name = ".".join([*scopes, " ".join(reference).replace(" [", "[")])
    if code not in signals:
        signals[code] = _VcdSignal(Probe(name), kind == "event")
        require_within("the dump", len(signals), MAX_CHANNELS, "one-bit signals or more")
    elif len(signals[code].probe.aliases) < MAX_SCOPE_DEPTH:
        signals[code].probe.aliases += (name,)


def _timescale_ns(text: str) -> float | None:
    match = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?)(\D+)", text)
    return float(match[1]) * (find_unit_ns(match[2]) or 0) or None if match else None


def _read_changes(
    words: Iterator[str], signals: dict[str, _VcdSignal], analyser: Analyser
) -> tuple[float, float]:
    """Give each probe its edges, and return the first and last time."""
    start, now, pending, in_snapshot = None, 0, 0, False
    for word in words:
        value, code = word[0], word[1:]
        if value == "#":
            time = int(code) if len(code) < 25 and code.isascii() and code.isdigit() else -1
            if time < now:
                _refuse_unless_last(words, f"'{plain_text(word, 40)}' is no time after #{now}")
                break
            now, start, in_snapshot = time, time if start is None else start, False
            continue
        if value in VECTORS:
            value, code = word[-1], next(words, "")
        elif value == "$":
            if word == "$comment":
                _section(words)
            else:
                in_snapshot = word in SNAPSHOTS
            continue
        elif value not in LEVELS and value not in UNKNOWN:
            _refuse_unless_last(words, f"'{plain_text(word, 40)}' after #{now} is no value")
            break
        signal, level = signals.get(code), LEVELS.get(value)
        if signal is None or level is None or (signal.is_event and in_snapshot):
            continue
        if signal.is_event and start is not None:
            signal.edges += (now, now)
        elif signal.level not in (None, level) and start is not None:
            signal.edges.append(now)
        signal.level = level
        pending += 1
        if pending == CHANGES_A_STRETCH:
            _flush(signals, analyser)
            pending = 0
    _flush(signals, analyser)
    return float(start or 0), float(now)


def _refuse_unless_last(words: Iterator[str], fault: str) -> None:
    """A dump that was stopped in mid-word is good up to there."""
    if next(words, None) is not None:
        raise InputError(f"damaged: {fault}")


def _flush(signals: dict[str, _VcdSignal], analyser: Analyser) -> None:
    for signal in signals.values():
        if signal.edges:
            signal.probe.add(np.array(signal.edges, dtype=np.float64))
            signal.edges.clear()
    analyser.prune()
