"""The record from which a moving part answers for any moment, past or to come."""

import math
from bisect import bisect_right
from typing import Generic, TypeVar

from fluxmodels.errors import require_range

State = TypeVar("State")


class Timeline(Generic[State]):
    """States in time order, from time 0. Each holds until the next."""

    def __init__(self, first: State) -> None:
        self.times_ns = [0.0]
        self.states = [first]

    def append(self, time_ns: float, state: State) -> None:
        require_range("time_ns", time_ns, self.times_ns[-1], math.inf)
        self.times_ns.append(time_ns)
        self.states.append(state)

    def at(self, time_ns: float) -> tuple[State, float]:
        """The state in force, and the nanoseconds since it began."""
        require_range("time_ns", time_ns, 0, math.inf)
        index = bisect_right(self.times_ns, time_ns) - 1
        return self.states[index], time_ns - self.times_ns[index]
