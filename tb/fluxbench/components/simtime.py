"""Simulated time in nanoseconds, whatever the simulator's precision."""

from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

US = 1_000
MS = 1_000_000


def now_ns() -> float:
    return get_sim_time("ns")


def after_ns(delay_ns: float) -> Timer:
    """A timer of at least `delay_ns`, which must be above 0."""
    return Timer(float(delay_ns), "ns", round_mode="ceil")


async def until_ns(time_ns: float) -> None:
    """Return at once if the time has passed."""
    if time_ns > now_ns():
        await after_ns(time_ns - now_ns())
