"""What people call the lines of the 34-pin cable, and how a name says that it is active low."""

import re
from collections.abc import Iterable

# The usual names of each line. A signal may leave out the underscores.
REQUIRED = {
    "select": "ds drive_select drive_sel drv_sel drvs select sel",
    "motor": "motor motor_on motor_en motor_enable mtr_on mtr mot_en mote mot mo",
    "direction": "dir direction dirc step_dir",
    "step": "step stp",
    "write_gate": "wgate write_gate wr_gate write_enable wg we wen",
    "write_data": "wdata write_data wr_data wr_dat wdat wd",
    "side": "side side1 side_select side_sel sisel head_select head_sel hd_sel head",
    "index": "index idx ip",
    "track0": "track0 track_0 track_00 track_zero trk_0 trk_00 tr00 tr0 tk00 tk0",
    "read_data": "rdata read_data rd_data rd_dat rdat rd",
}
OPTIONAL = {
    "write_protect": "wp write_protect write_prot wr_prot wprot wprt wpt",
    "ready": "ready rdy",
    "disk_change": "dskchg disk_change disk_changed disk_chg dsk_chg dchg",
    "density": "density densel density_select den_sel",
    "head_load": "head_load hload hld",
}
NAMES = REQUIRED | OPTIONAL
# Each drive has its own: a numbered signal, or one bit of a vector.
PER_DRIVE = ("select", "motor")
# With no prefix, these are more likely to belong to the processor's bus.
_NEED_PREFIX = ("sel", "we", "wen", "wd", "rd", "ip", "head")


def usual_pattern(line: str, prefix: str, unit: int | None = None) -> re.Pattern[str]:
    """Matches the usual names of a line; with `unit`, those that end in its number or letter."""
    names = [name for name in NAMES[line].split() if prefix or name not in _NEED_PREFIX]
    number = "" if unit is None else f"_?[{unit}{'abcde'[unit]}]"
    return _pattern(re.escape(prefix) + "_?" if prefix else "", names, number)


def marked_low(match: re.Match[str]) -> bool:
    """Whether a name that fits `usual_pattern` has a mark for active low."""
    return any(match.group("early", "middle", "late"))


def sounds_low(line: str, name: str) -> bool:
    """The same for any name at all that a user gives to a line."""
    usual = _pattern(".*?", NAMES[line].split(), r"_?\d?").fullmatch(name)
    marked = re.search(r"(_n[io]?|_b|_l)(_[io]|_in|_out)?$|^n_|^(?-i:n[A-Z])", name, re.I)
    return bool(marked or (usual and usual["late"]))


def _pattern(prefix: str, names: Iterable[str], number: str) -> re.Pattern[str]:
    """Matches `fd_step`, `fd_step_n`, `nSTEP`, `o_fd_step_n` and `fd_step_no`."""
    stems = "|".join(name.replace("_", "_?") for name in names)
    head = rf"(?:[io]_)?(?P<early>n_?)??{prefix}(?P<middle>n_?)??"
    tail = r"(?P<late>_?n|_b|_l)??(?:_[io]|_in|_out|(?<=_n)[io])?"
    return re.compile(rf"{head}(?:{stems}){number}{tail}", re.IGNORECASE)
