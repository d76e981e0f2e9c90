"""Timing diagrams as SVG, drawn from the changes of digital signals."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape

# A time in ns, and the value from then on: 0, 1, x or z, or the text of a vector.
Change = tuple[float, str]

_WIDTH, _LABELS, _MARGIN, _LANE, _SWING = 700, 115, 24, 28, 16
_STYLE = (
    "text{font:12px sans-serif;fill:#1c2128}path{fill:none;stroke:#0550ae;stroke-width:1.3}"
    "line{stroke:#d8dee4}"
)


def timing_svg(lanes: Mapping[str, Sequence[Change]], start_ns: float, stop_ns: float) -> str:
    """A lane for each label. The same changes always give the same text."""
    scale = (_WIDTH - _LABELS - _MARGIN) / (stop_ns - start_ns)
    bottom = _LANE * len(lanes) + 8

    def x_of(time_ns: float) -> float:
        return round(_LABELS + (min(max(time_ns, start_ns), stop_ns) - start_ns) * scale, 1)

    shapes = []
    for time_ns, label in _ticks(start_ns, stop_ns):
        shapes.append(f'<line x1="{x_of(time_ns)}" x2="{x_of(time_ns)}" y1="4" y2="{bottom}"/>')
        shapes.append(_text(x_of(time_ns), bottom + 16, label, "middle"))
    for number, (label, changes) in enumerate(lanes.items()):
        top = 10 + _LANE * number
        shapes.append(_text(_LABELS - 10, top + 12, label, "end"))
        ends_ns = [time_ns for time_ns, _ in changes[1:]] + [stop_ns]
        spans = [
            (x_of(time_ns), x_of(end_ns), value)
            for (time_ns, value), end_ns in zip(changes, ends_ns, strict=True)
            if end_ns > max(time_ns, start_ns) and time_ns < stop_ns
        ]
        is_vector = any(len(value) > 1 for _, value in changes)
        shapes += _vector(spans, top) if is_vector else [_line(spans, top)]
    size = f'width="{_WIDTH}" height="{bottom + 24}" viewBox="0 0 {_WIDTH} {bottom + 24}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size}><style>{_STYLE}</style>'
    return "\n".join([head, '<rect width="100%" height="100%" fill="#fff"/>', *shapes, "</svg>\n"])


def _line(spans: Sequence[tuple[float, float, str]], top: int) -> str:
    levels = {"1": top, "0": top + _SWING}
    steps = [
        f"{left} {levels.get(value, top + _SWING // 2)}H{right}" for left, right, value in spans
    ]
    return f'<path d="M{"L".join(steps)}"/>'


def _vector(spans: Sequence[tuple[float, float, str]], top: int) -> Iterator[str]:
    for left, right, value in spans:
        yield f'<path d="M{left} {top}H{right}v{_SWING}H{left}z"/>'
        if right - left > 8 * len(value):
            yield _text(round((left + right) / 2, 1), top + 12, value, "middle")


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'


def _ticks(start_ns: float, stop_ns: float) -> Iterator[tuple[float, str]]:
    rough = (stop_ns - start_ns) / 10
    power = 10 ** math.floor(math.log10(rough))
    step_ns = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    unit_ns, unit = (1e6, "ms") if step_ns >= 1e6 else (1e3, "µs")
    for count in range(math.ceil(start_ns / step_ns), math.floor(stop_ns / step_ns) + 1):
        yield count * step_ns, f"{count * step_ns / unit_ns:g} {unit}"
