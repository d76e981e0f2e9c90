"""Finds how far along a list of ever harder records a separator still reads.

A limit must hold at every milder value too, so the list is walked from its start, never bisected.
Far from the limit each value is tried at one start phase, the four taking turns. From the first
failure the scan walks back, trying all four, until `CLEAR_RUN` values in a row are right. That
takes a third of the records. An exhaustive scan tries every value at every phase.
"""

from collections.abc import Sequence
from dataclasses import replace

from fluxbench.margin.record import PHASES, Record
from fluxbench.margin.testbench import MarginTestbench

CLEAR_RUN = 8


def last_read(tb: MarginTestbench, records: Sequence[Record]) -> Record | None:
    """The last of the unbroken run of records that are read right, from the first on."""
    if not tb.reads(records[0]):
        return None
    if tb.conditions.exhaustive:
        failures = (index for index in range(1, len(records)) if not tb.reads(records[index]))
        return records[next(failures, len(records)) - 1]
    failure = index = _first_failure_in_turns(tb, records)
    while (index := index - 1) > 0 and failure - index <= CLEAR_RUN:
        if not tb.reads(records[index]):
            failure = index
    return records[failure - 1]


def _first_failure_in_turns(tb: MarginTestbench, records: Sequence[Record]) -> int:
    for start in range(1, len(records), PHASES):
        batch = [replace(one, phase=n) for n, one in enumerate(records[start : start + PHASES])]
        for offset, wrong in enumerate(tb.wrong_bits(batch)):
            if wrong:
                return start + offset
    return len(records)
