"""Tell opcodes from operands in a byte stream without a Python step for each byte."""

import numpy as np
from numpy.typing import NDArray

Positions = NDArray[np.intp]


def true_opcodes(positions: Positions, lengths: Positions) -> NDArray[np.bool_]:
    """Which of the bytes that look like opcodes are not operands of an earlier one.

    `positions` ascend, and `lengths` count the opcode with its operands. Only an opcode that
    covers the next candidate can hide one, and those are few, so only they are walked.
    """
    ends = positions + lengths
    covering = np.flatnonzero(ends[:-1] > positions[1:])
    resume = np.searchsorted(positions, ends[covering])
    successor = np.searchsorted(covering, resume).tolist()
    walked, step = [], 0
    while step < len(successor):
        walked.append(step)
        step = successor[step]
    hidden = np.zeros(len(positions) + 1, dtype=np.int8)
    hidden[covering[walked] + 1] = 1
    hidden[resume[walked]] = -1
    return np.cumsum(hidden[:-1]) == 0
