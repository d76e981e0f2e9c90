"""Runs every measurement on one separator."""

import tempfile
from collections.abc import Callable
from concurrent.futures import Future, as_completed
from dataclasses import replace
from pathlib import Path
from typing import Any

from tqdm import tqdm

from fluxbench.margin import measurements
from fluxbench.margin.conditions import Conditions
from fluxbench.margin.connect import connect
from fluxbench.margin.measurements import (
    JITTERS_PERCENT,
    SPEEDS_PERCENT,
)
from fluxbench.margin.record import PATTERNS
from fluxbench.margin.report import Report
from fluxbench.margin.separator import Separator
from fluxbench.margin.stimulus import pulse_width_ns
from fluxbench.margin.testbench import MarginTestbench
from fluxbench.simulators.pool import Pool
from fluxbench.simulators.tools import core_count


def measure(
    separator: Separator | None = None,
    conditions: Conditions | None = None,
    *,
    simulator: str | None = None,
    points_only: bool = False,
    jobs: int | None = None,
    on_note: Callable[[str], None] | None = None,
    progress: bool = False,
) -> Report:
    """Measure `separator`, by default `am9582`. `on_note` hears each guess before the long part.

    With no `simulator` it is Verilator, or Icarus where Verilator cannot run the design.
    """
    conditions = conditions or Conditions()
    with tempfile.TemporaryDirectory(prefix="fluxbench-margin-") as scratch:
        tb, notes = connect(separator or Separator(), conditions, simulator, Path(scratch))
        for note in notes:
            if on_note:
                on_note(note)
        with Pool(jobs or core_count()) as pool:
            return _measure(tb, tuple(notes), pool, points_only, progress)


def _measure(
    tb: MarginTestbench, notes: tuple[str, ...], pool: Pool, points_only: bool, progress: bool
) -> Report:
    points = [
        pool.submit(measurements.window_margin, tb, pattern, speed)
        for pattern in PATTERNS
        for speed in SPEEDS_PERCENT
    ]
    sides, speeds, jitters = (
        [(), (), ()] if points_only else [(-1, 1), SPEEDS_PERCENT, JITTERS_PERCENT]
    )
    limits = [pool.submit(measurements.capture_limit_percent, tb, side) for side in sides]
    locks = [pool.submit(measurements.lock_time, tb, speed) for speed in speeds]
    rates = [pool.submit(measurements.error_rate, tb, jitter) for jitter in jitters]
    tasks: list[Future[Any]] = [*points, *limits, *locks, *rates]
    hidden = None if progress else True
    for task in tqdm(as_completed(tasks), total=len(tasks), leave=False, disable=hidden):
        task.result()
    slow, fast = [limit.result() for limit in limits] or (None, None)
    conditions = tb.conditions
    return Report(
        top=tb.wiring.top,
        simulator=tb.program.simulator,
        conditions=replace(
            conditions, clock_mhz=conditions.clock_mhz or 1000 / conditions.clock_ns
        ),
        pulse_ns=pulse_width_ns(tb.wiring, conditions),
        notes=notes,
        points=tuple(point.result() for point in points),
        capture_range_percent=None if slow is None or fast is None else (0 - slow, fast),
        lock_times=tuple(lock.result() for lock in locks),
        error_rates=tuple(rate.result() for rate in rates),
    )
