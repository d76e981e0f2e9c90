"""The results in words and tables, for the terminal and the page alike."""

from typing import NamedTuple

from fluxbench.channel.document import Json
from fluxbench.channel.quantities import format_si, format_value


class ResultTable(NamedTuple):
    """`rows` starts with the headings."""

    title: str
    rows: list[list[str]]


def title(document: Json) -> str:
    signal = f"{document['code'].upper()} at {document['rate_kbps']:g} kbit/s"
    return f"{document['amplifier'].upper()} on the {document['medium']} medium, {signal}"


def format_text(document: Json) -> str:
    lines = [title(document), range_note(document)]
    for table in (response_table(document), write_table(document), track_table(document)):
        widths = [max(map(len, column)) for column in zip(*table.rows, strict=True)]
        lines += ["", table.title]
        lines += ["  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in table.rows]
    if assumed := [_value(each) for each in document["values"] if each["line"] is None]:
        lines += ["", "Not in the file, so assumed", *(f"  {k} = {value}" for k, value in assumed)]
    return "\n".join([*lines, "", *findings(document), verdict(document)])


def range_note(document: Json) -> str:
    count = document["units_tried"]
    return f"Nominal figures, with (least to greatest) over {count} sets of corner and tolerances."


def findings(document: Json) -> list[str]:
    lines = [f"Caution: {_excess(rating)}" for rating in document["cautions"]]
    if lines:
        lines.append("The head's output is assumed. Give medium.peak_mv to make that a rating.")
    least_ma = min(zone["write_ma"]["min"] for zone in document["write"])
    if least_ma < document["saturation_ma"]:
        lines.append(
            f"Caution: the write current falls to {least_ma:.3g} mA, and the medium needs "
            f"{document['saturation_ma']:g} mA. Old data may show through."
        )
    lines += [f"Broken: {_excess(rating)}" for rating in document["ratings"] if rating["broken"]]
    if misread := [_track_name(track) for track in document["tracks"] if not track["reads"]]:
        lines.append(
            f"Misreads: pulses are lost, added or outside their windows, for example "
            f"{_conditions(document['worst_margin_at'])}. Tracks: {', '.join(misread)}."
        )
    return lines


def verdict(document: Json) -> str:
    broken = sum(rating["broken"] for rating in document["ratings"])
    return (
        f"{'Pass' if document['passed'] else 'Fail'}: {broken} of {len(document['ratings'])} "
        f"ratings broken; the worst window margin is {document['worst_margin_percent']:.0f} %."
    )


def response_table(document: Json) -> ResultTable:
    lowest_hz, highest_hz = document["signal_hz"]
    rows = [["Tracks", "Frequency", f"Gain, dB re 1 {document['gain_unit']}", "Group delay, ns"]]
    for point in document["response"]:
        if (hz := point["frequency_hz"]) in (lowest_hz, highest_hz, 3 * highest_hz):
            figures = _range(point["gain_db"], 1), _range(point["group_delay_ns"], 0)
            rows.append([point["zone"], format_si(hz, "Hz"), *figures])
    return ResultTable("Frequency response, from the head to the comparator", rows)


def write_table(document: Json) -> ResultTable:
    rows = [["Tracks", "Write current, mA", "Rise time, ns", "Erase current, mA"]]
    for zone in document["write"]:
        figures = _range(zone["write_ma"], 2), _range(zone["rise_ns"], 0)
        rows.append([zone["zone"], *figures, _range(zone["erase_ma"], 1)])
    return ResultTable("Writing", rows)


def track_table(document: Json) -> ResultTable:
    rows = [["Cylinder.side", "Setting", "Peak shift, ns", "Window margin, %"]]
    for track in document["tracks"]:
        figures = _range(track["peak_shift_ns"], 0), _range(track["margin_percent"], 0)
        rows.append([_track_name(track), track["zone"], *figures])
    return ResultTable("Reading back, from the outer track to the inner", rows)


def rating_table(document: Json) -> ResultTable:
    rows = [["Datasheet row", "Quantity", "Nominal", "Worst", "Allowed", "Result"]]
    for rating in sorted(document["ratings"], key=lambda rating: not rating["broken"]):
        values = (_quantity(rating[name], rating["unit"]) for name in ("nominal", "worst"))
        result = "broken" if rating["broken"] else "kept"
        rows.append([rating["row"], rating["what"], *values, _allowed(rating), result])
    return ResultTable("Ratings", rows)


def value_table(document: Json) -> ResultTable:
    rows = [["Key", "Value", "Tolerance", "Line"]]
    for each in document["values"]:
        tolerance = f"{each['tolerance_percent']:g} %" if each["tolerance_percent"] else ""
        rows.append([*_value(each), tolerance, str(each["line"] or "assumed")])
    return ResultTable("The board", rows)


def _excess(rating: Json) -> str:
    place = f" (line {rating['line']})" if rating["line"] else ""
    worst, nominal = (_quantity(rating[name], rating["unit"]) for name in ("worst", "nominal"))
    if rating["worst"] != rating["nominal"]:
        worst += f" {_conditions(rating['worst_at'])}, and nominally {nominal}"
    limit = f"the datasheet allows {_allowed(rating)}"
    return f"{rating['row']}{place}: {rating['what']} is {worst}; {limit}."


def _conditions(conditions: Json) -> str:
    moved = [f"{key} {percent:+g} %" for key, percent in conditions["deviations_percent"].items()]
    return f"at the {conditions['corner']} corner" + (f" with {', '.join(moved)}" if moved else "")


def _allowed(rating: Json) -> str:
    low, high = (_quantity(rating[end], rating["unit"]) for end in ("low", "high"))
    if rating["low"] is None:
        return f"at most {high}"
    return f"at least {low}" if rating["high"] is None else f"{low} to {high}"


def _quantity(value: float | None, unit: str) -> str:
    if value is None:
        return "none"
    return format_si(value, unit) if unit in ("ohm", "F") else f"{value:.4g} {unit}"


def _value(entry: Json) -> tuple[str, str]:
    key, value = entry["key"], entry["value"]
    is_word = value is None or isinstance(value, bool)
    return key, str(value).lower() if is_word else format_value(key, value)


def _track_name(track: Json) -> str:
    return f"{track['cylinder']}.{track['side']}"


def _range(figure: Json, decimals: int) -> str:
    nominal, least, greatest = (
        "none" if figure[name] is None else f"{figure[name]:.{decimals}f}"
        for name in ("nominal", "min", "max")
    )
    return nominal if figure["min"] is None else f"{nominal} ({least} to {greatest})"
