"""Pulses onto READ DATA and off WRITE DATA, at whatever precision the simulator has."""

from collections.abc import Callable, Iterator

import cocotb
import numpy as np
from cocotb.simtime import convert, get_sim_time
from cocotb.triggers import Timer

from fluxbench.components.simtime import now_ns, until_ns
from fluxbench.drive.cable import Connector
from fluxbench.drive.contents import Place
from fluxbench.drive.heads import PulseBlock
from fluxmodels.errors import InputError
from fluxmodels.flux import Times

_COARSEST_STEP_NS = 1000


def steps_per_ns() -> float:
    step_ns = convert(1, "step", to="ns")
    if step_ns > _COARSEST_STEP_NS:
        raise InputError(
            f"the simulator's time step is {step_ns / 1e9:g} s, and read pulses need 1 us or less: "
            "add `timescale 1ns/1ps to the Verilog, or timescale=('1ns', '1ps') to the runner"
        )
    return 1 / step_ns


class ReadPulsePlayer:
    """Plays blocks of read pulses in the background. A pulse leaves half of its gap free."""

    def __init__(
        self,
        blocks: Iterator[PulseBlock],
        put: Callable[[bool], None],
        pulse_ns: float,
        start_ns: float,
    ) -> None:
        self._put = put
        self._in_pulse = False
        self._task = cocotb.start_soon(self._play(blocks, pulse_ns, start_ns))

    def stop(self) -> None:
        self._task.cancel()
        if self._in_pulse:
            self._put(False)

    async def _play(self, blocks: Iterator[PulseBlock], pulse_ns: float, start_ns: float) -> None:
        # A seek passes over tracks that need never be made.
        await until_ns(start_ns)
        scale, put = steps_per_ns(), self._put
        now = int(get_sim_time("step"))
        for times_ns, end_ns in blocks:
            # Absolute times are rounded, so that no error builds up along a track.
            starts = np.rint(times_ns * scale).astype(np.int64)
            widths_ns = np.minimum(pulse_ns, np.diff(times_ns, append=np.inf) / 2)
            widths = np.maximum(widths_ns * scale + 0.5, 1).astype(np.int64)
            for start, width in zip(starts.tolist(), widths.tolist(), strict=True):
                if start <= now:
                    continue
                await Timer(start - now)
                put(True)
                self._in_pulse = True
                await Timer(width)
                put(False)
                self._in_pulse = False
                now = start + width
            if (end := int(end_ns * scale)) > now:
                await Timer(end - now)
                now = end


class OpenWrite:
    """Notes the leading edge of each write pulse from now on. A glitch of no length is none."""

    def __init__(self, connector: Connector, place: Place) -> None:
        self.place = place
        self.start_ns = now_ns()
        self._edges_ns: list[float] = []
        self._task = (
            cocotb.start_soon(self._listen(connector)) if "write_data" in connector else None
        )

    @property
    def pulses_ns(self) -> Times:
        return np.array(self._edges_ns)

    def stop(self) -> None:
        if self._task:
            self._task.cancel()

    async def _listen(self, connector: Connector) -> None:
        change, edges_ns = connector.change_of("write_data"), self._edges_ns
        was, ended_ns = connector.asserted("write_data"), -1.0
        while True:
            await change
            asserted, time_ns = connector.asserted("write_data"), now_ns()
            if asserted and not was and time_ns > ended_ns:
                edges_ns.append(time_ns)
            elif was and not asserted:
                if edges_ns and edges_ns[-1] == time_ns:
                    edges_ns.pop()
                else:
                    ended_ns = time_ns
            was = asserted
