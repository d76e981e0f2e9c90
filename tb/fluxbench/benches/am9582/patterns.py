"""What lies on the disk, as text: a string of bits, or of windows (clock first, then data)."""

import numpy as np

from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxmodels.codes import Cells, Code, marks
from fluxmodels.flux import Times

MARK_CELLS = {
    Am9582Mode.FM_IXAM: f"{marks.FM_INDEX:016b}",
    Am9582Mode.FM_IDAM: f"{marks.FM_ID:016b}",
    Am9582Mode.FM_DAM: f"{marks.FM_DATA:016b}",
    Am9582Mode.FM_DDAM: f"{marks.FM_DELETED:016b}",
    Am9582Mode.MFM_IXAM: f"{marks.MFM_C2:016b}" * 3,
    Am9582Mode.MFM_AM: f"{marks.MFM_A1:016b}" * 3,
    Am9582Mode.HD_AM: f"{marks.MFM_A1:016b}",
}
DATA_MARK = {
    Density.FM: Am9582Mode.FM_DAM,
    Density.MFM: Am9582Mode.MFM_AM,
    Density.HARD_DISK: Am9582Mode.HD_AM,
}
SYNC = bytes(3)
GAP = b"\x4e\x4e"

FieldPart = bytes | str | Am9582Mode


def code_of(density: Density) -> Code:
    return Code.FM if density is Density.FM else Code.MFM


def bits(data: bytes) -> str:
    return "".join(f"{byte:08b}" for byte in data)


def as_array(digits: str) -> Cells:
    return np.array(list(digits), dtype=np.uint8)


def as_text(digits: Cells) -> str:
    return "".join(map(str, digits))


def encode(density: Density, *parts: FieldPart) -> str:
    """The cells of bytes, strings of bits and marks, one after another."""
    cells = ""
    for part in parts:
        if isinstance(part, Am9582Mode):
            cells += MARK_CELLS[part]
            continue
        digits = bits(part) if isinstance(part, bytes) else part
        whole_bytes = np.packbits(as_array(digits)).tobytes()
        encoded = code_of(density).encode(whole_bytes, previous_bit=cells.endswith("1"))
        cells += as_text(encoded[: 2 * len(digits)])
    return cells


def field(mode: Am9582Mode, data: bytes) -> str:
    """A sync field, the mark and its data."""
    return encode(mode.density, SYNC, mode, data)


def flip(cells: str, *positions: int) -> str:
    return "".join(str(int(cell) ^ (index in positions)) for index, cell in enumerate(cells))


def cells_at(times_ns: Times, window_ns: float, tolerance_ns: float) -> str:
    """The cells from the first pulse to the last. A pulse off the grid, or doubled, shows as ?."""
    if not len(times_ns):
        return ""
    offsets_ns = times_ns - times_ns[0]
    windows = np.rint(offsets_ns / window_ns).astype(int)
    errors_ns = offsets_ns - windows * window_ns
    errors_ns -= (errors_ns.max() + errors_ns.min()) / 2
    cells = ["0"] * (windows[-1] + 1)
    for window, error_ns in zip(windows, errors_ns, strict=True):
        cells[window] = "1" if abs(error_ns) <= tolerance_ns and cells[window] == "0" else "?"
    return "".join(cells)


def precomp_directions(cells: str) -> list[int]:
    """For each pulse: -1 where it is to be written early, +1 late, 0 on time."""
    padded = f"00{cells}00"
    around = [padded[index : index + 5] for index, cell in enumerate(cells) if cell == "1"]
    return [{"10100": -1, "00101": 1}.get(pattern, 0) for pattern in around]
