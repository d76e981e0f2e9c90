"""A separator that is compiled, wired and ready to read records."""

import threading
from collections.abc import Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, field

from fluxbench.margin.conditions import Conditions
from fluxbench.margin.record import Record, play
from fluxbench.margin.simulators import Simulator
from fluxbench.margin.stimulus import build_stimulus
from fluxbench.margin.trace import Trace, count_wrong_bits
from fluxbench.margin.wiring import Wiring
from fluxmodels.codes import Cells


@dataclass(frozen=True)
class Rig:
    """Threads may share it. Setting `cancelled` ends their measurements at the next record."""

    simulator: Simulator
    wiring: Wiring
    conditions: Conditions
    cancelled: threading.Event = field(default_factory=threading.Event)

    def run(self, records: Sequence[Record]) -> list[tuple[Trace, Cells]]:
        """For each record, what the outputs did and the bits that they should hold."""
        if self.cancelled.is_set():
            raise CancelledError
        played = [play(record, self.conditions, self.wiring.tail_bytes) for record in records]
        stimuli = [build_stimulus(one, self.wiring, self.conditions) for one in played]
        traces = self.simulator.run(stimuli)
        return [(trace, one.bits) for trace, one in zip(traces, played, strict=True)]

    def wrong_bits(self, records: Sequence[Record]) -> list[int]:
        return [count_wrong_bits(trace, self.wiring, bits) for trace, bits in self.run(records)]

    def reads(self, record: Record) -> bool:
        """Whether every bit is right at every start phase."""
        return not any(self.wrong_bits(record.at_every_phase()))

    def checked_bits(self, record: Record) -> int:
        return len(play(record, self.conditions, 0).bits) - self.wiring.unseen_bits
