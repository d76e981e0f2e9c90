"""Writes and reads a little with each amplifier. A mutant that crashes here is not drawn."""

import numpy as np

from fluxmodels.amplifiers import AMPLIFIERS, HeadCircuit

if __name__ == "__main__":
    for kind in AMPLIFIERS.values():
        for head in (None, HeadCircuit()):
            part = kind.for_signal(250e3, head=head)
            part.control(0, write=1, erase=1)
            part.write_pulses([10e3, 14e3])
            part.control(20e3, write=0, erase=0)
            part.take_current(3e6)
            chain = part.read_chain()
            for stop_ns in (3.05e6, 3.1e6):
                chain.read(lambda times_ns: 1e-3 * np.sin(times_ns / 1e3), stop_ns)
            print(part.outputs, part.ratings())
