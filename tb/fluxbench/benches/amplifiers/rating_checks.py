"""The rows about ratings: a board just inside a limit is accepted, and one just outside warns."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fluxbench.benches.amplifiers import instruments as lab
from fluxbench.benches.amplifiers.corner_run import CornerRun
from fluxbench.components.simtime import US
from fluxmodels.amplifiers import Amplifier, HeadCircuit, RangeWarning

# Builds and runs a board on which the rated quantity has the given value.
BoardWith = Callable[[float], Amplifier]
Limits = tuple[float | None, float | None]

_NEAR = 0.005


def check_rating(at: CornerRun, row: str, board: BoardWith, limits: Limits | None = None) -> None:
    """The limits are the row's own, unless it has none or they are in other terms."""
    table_row = at.run.rows[f"{at.name}.{row}"]
    limits = limits or (table_row.minimum, table_row.maximum)
    at.check(row, limits != (None, None), "it has no limit to test")
    for limit, outward in zip(limits, (-1, 1), strict=True):
        if limit is not None:
            step = outward * _NEAR * (abs(limit) or 1)
            for value, past in ((limit - step, False), (limit + step, True)):
                _check_board(at, row, board, value, past)


def _check_board(at: CornerRun, row: str, board: BoardWith, value: float, past: bool) -> None:
    row_id = f"{at.name}.{row}"
    with warnings.catch_warnings(record=True, action="always", category=RangeWarning) as caught:
        part = board(value)
        at_once = len(_naming(row_id, caught))
        # Neither staying past a limit nor coming back warns again, or clears the record.
        part.set_pins(part.now_ns)
        part.set_pins(part.now_ns, **part.PINS)
    warned = len(_naming(row_id, caught))
    broken = sum(rating.broken for rating in part.ratings() if rating.row == row_id)
    holds = at_once == warned == broken == past
    at.check(row, holds, f"at {value:.4g}: {warned} warnings, and {broken} broken ratings")


def _naming(row_id: str, caught: list[warnings.WarningMessage] | None) -> list[str]:
    return [
        text for warning in caught or () if (text := str(warning.message)).startswith(f"{row_id}:")
    ]


def check_swing(at: CornerRun, row: str, stage: str, most_vpp: float, **settings: Any) -> None:
    """A part keeps the largest signal that `stage` has shown, and knows when it was too large."""

    def read(part: Amplifier, head_vpp: float) -> float:
        return float(np.ptp(lab.capture(part, lab.sine(125e3, head_vpp), 24 * US).analog[stage]))

    for share in (0.97, 1.03):
        trial, part = at.build(**settings), at.build(**settings)
        wanted_vpp = share * most_vpp
        large_vpp = lab.least(lambda vpp: read(trial, vpp) > wanted_vpp, 1e-3, 1)  # noqa: B023
        for head_vpp in (1e-3, large_vpp, 1e-3):
            read(part, head_vpp)
        broken = [swing.broken for swing in part.swings() if swing.row == f"{at.name}.{row}"]
        at.check(row, broken == [share > 1], f"at {wanted_vpp:.3g} Vpp, too large is {broken}")


def check_default_board(at: CornerRun) -> None:
    """It keeps every rating while it writes, erases and reads, with our head and with none."""
    for head in (None, HeadCircuit()):
        part = at.build(head=head)
        part.control(0, write=1, erase=1)
        part.control(US, write=0, erase=0)
        lab.capture(part, lab.sine(250e3, 4e-3), 20 * US)
        for rating in part.ratings():
            at.run.check(rating.row, not rating.broken, f"on the default board, {rating}")


def check_settings(
    at: CornerRun, rows: Mapping[str, str], limits: Limits | None = None, **others: Any
) -> None:
    """`rows` gives the constructor keyword or the pin that each row limits."""
    for row, name in rows.items():

        def board(value: float, name: str = name) -> Amplifier:
            return at.build(**{name: value}, **others)

        check_rating(at, row, board, limits)


def check_accepted(at: CornerRun, row: str, **settings: Any) -> None:
    """A board to which the rating does not apply, such as one whose supply is off."""
    _check_board(at, row, lambda _: at.build(**settings), 0, past=False)


def adjusted(
    board: BoardWith, quantity: Callable[[Amplifier], float], span: tuple[float, float]
) -> BoardWith:
    """Turn a board's setting within `span` until `quantity`, measured at the pins, has a value."""

    def board_with(value: float) -> Amplifier:
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            rising = quantity(board(span[0])) < quantity(board(span[1]))
            setting = lab.least(lambda tried: (quantity(board(tried)) > value) == rising, *span)
        return board(setting)

    return board_with


def head_currents_ma(part: Amplifier) -> tuple[float, float]:
    """The write and erase currents with the gates as they are."""
    current = part.take_current(part.now_ns + 20 * US)
    assert current.erase_ma is not None
    return abs(current.write_ma[-1]), current.erase_ma[-1]


def check_head_currents(at: CornerRun, row: str, *, with_write: bool, **settings: Any) -> None:
    """The erase resistor sets the erase current, or its sum with the write current."""

    def board(erase_ohm: float) -> Amplifier:
        part = at.build(erase_ohm=erase_ohm, **settings)
        part.control(0, write=with_write, erase=1)
        return part

    check_rating(at, row, adjusted(board, lambda part: sum(head_currents_ma(part)), (20, 500)))


def check_power(
    at: CornerRun,
    supply_ma: Mapping[str, tuple[float, float]],
    limits: Limits | None = None,
    **settings: Any,
) -> None:
    """`supply_ma` has the datasheet's read and write current from each supply.

    The last supply also feeds the heads, and is raised until the part dissipates too much.
    """
    *_, head_supply = supply_ma
    erase_ohm = 330
    for write, erase in ((0, 0), (1, 0), (1, 1)):

        def board(volts: float, write: int = write, erase: int = erase) -> Amplifier:
            part = at.build(erase_ohm=erase_ohm, **settings)
            roles = {"supply_5v": 10.0} if len(supply_ma) > 1 else {}
            roles["supply_12v" if roles else "supply_5v"] = volts
            part.control(0, write=write, erase=erase, **roles)
            return part

        def power_mw(part: Amplifier, write: int = write) -> float:
            write_ma, erase_ma = head_currents_ma(part)
            drawn_mw = sum(part.pins[pin] * ma[write] for pin, ma in supply_ma.items())
            drawn_mw += part.pins[head_supply] * (write_ma + erase_ma)
            return drawn_mw - 1e-3 * erase_ma**2 * erase_ohm

        check_rating(at, "max_power", adjusted(board, power_mw, (5, 20)), limits)
