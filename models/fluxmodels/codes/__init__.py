"""Channel codes, address marks and checks.

Cells are a uint8 array with one entry a window, 1 where the flux reverses. Every code here
spends two windows on a bit; in FM and MFM the clock window comes first.
"""

from fluxmodels.codes import marks
from fluxmodels.codes.cells import CELLS_PER_BYTE, Cells, cells_of, find_cells
from fluxmodels.codes.code import Code
from fluxmodels.codes.crc import CRC16, Crc

__all__ = ["CELLS_PER_BYTE", "CRC16", "Cells", "Code", "Crc", "cells_of", "find_cells", "marks"]
