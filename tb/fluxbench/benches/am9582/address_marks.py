"""Tables 1 and 2: every mark written, found, refused when damaged, and dumped."""

import numpy as np

from fluxbench.benches.am9582.coverage import MARKS_MET, MARKS_WRITTEN
from fluxbench.benches.am9582.patterns import MARK_CELLS, SYNC, bits, encode, field, flip
from fluxbench.benches.am9582.testbench import BY_DENSITY, Am9582Testbench, am9582_case
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.components.simtime import now_ns

_DUMPS = {
    Density.MFM: (Am9582Mode.MFM_AM, Am9582Mode.DUMP_FLOPPY_DATA, Am9582Mode.DUMP_FLOPPY_CLOCK),
    Density.HARD_DISK: (Am9582Mode.HD_AM, Am9582Mode.DUMP_HARD_DATA, Am9582Mode.DUMP_HARD_CLOCK),
}


def _marks_of(density: Density) -> list[Am9582Mode]:
    return [mode for mode in MARK_CELLS if mode.density is density]


@am9582_case(cost_s=2)
async def write_marks(tb: Am9582Testbench) -> None:
    for density in Density:
        await tb.start(density)
        for mode in _marks_of(density):
            # The bits on either side of a mark decide the clocks next to it.
            for before, after in (b"\x80\x00", b"\x80\xff", b"\x81\x55", b"\x81\xaa"):
                await _write_mark(tb, mode, bytes([before]), bytes([after]))


async def _write_mark(tb: Am9582Testbench, mode: Am9582Mode, before: bytes, after: bytes) -> None:
    row, start_ns = f"am9582.write_{mode.name.lower()}", now_ns()
    written = tb.cells_at((await tb.write(before, mode, after)).rises_ns)
    wanted = encode(tb.density, before, mode, after).strip("0")
    tb.run.check(row, written == wanted, f"wrote {written}, not {wanted}")
    (asked_ns,) = tb.pins["amc"].rises(start_ns)
    (answered_ns,) = tb.pins["amf"].rises(start_ns)
    edges = len(tb.pins["rd_ref_clk"].rises(asked_ns, answered_ns + tb.cell_ns / 4))
    tb.run.check(row, 2 * edges == len(MARK_CELLS[mode]), f"AMF came on WRCLK edge {edges}")
    MARKS_WRITTEN.sample(tb.run, mode.name, before[-1] & 1, after[0] >> 7)


@am9582_case(variants=BY_DENSITY, cost_s=4)
async def read_marks(tb: Am9582Testbench, density: Density) -> None:
    await tb.start(density)
    for mode in _marks_of(density):
        row, mark = f"am9582.read_{mode.name.lower()}", MARK_CELLS[mode]
        for first_byte in (0x00, 0xFF, 0x55, 0xAA):
            data = bytes([first_byte]) + tb.rng.bytes(1)
            got = await tb.read(mode, tb.flux(field(mode, data)), len(data))
            tb.run.check(row, got == data, f"read {got!r}, not {data!r}")
            MARKS_MET.sample(tb.run, mode.name, mode.name)
        one_wrong_cell = [flip(mark, position) for position in range(len(mark))]
        for wrong in one_wrong_cell + _near_marks(mode):
            cells = encode(density, SYNC) + wrong + encode(density, "1011")
            got = await tb.read(mode, tb.flux(cells), 1)
            tb.run.check(row, got is None, f"took {wrong} for its mark")
            on_disk = (other.name for other in _marks_of(density) if MARK_CELLS[other] == wrong)
            MARKS_MET.sample(tb.run, mode.name, next(on_disk, "damaged"))


def _near_marks(mode: Am9582Mode) -> list[str]:
    """The density's other marks, the same bytes with no clock left out, and too few bytes."""
    mark = MARK_CELLS[mode]
    others = set(_marks_of(mode.density)) - {mode}
    if mode is Am9582Mode.FM_DAM:
        others.remove(Am9582Mode.FM_DDAM)
    if mode is Am9582Mode.HD_AM:
        others.add(Am9582Mode.MFM_IXAM)
    too_few = [mark[:length] for length in range(16, len(mark), 16)]
    return [
        *sorted(MARK_CELLS[other] for other in others),
        encode(mode.density, mark[1::2]),
        *too_few,
    ]


@am9582_case(cost_s=2)
async def dumps(tb: Am9582Testbench) -> None:
    for density, (mode, data_dump, clock_dump) in _DUMPS.items():
        await tb.start(density)
        # No damage, each pulse of the first A1 lost, its missing clock filled in, and a burst.
        for damage in ((), (1,), (5,), (8,), (10,), (12,), (15,), (5, 8, 12, 15)):
            cells = field(mode, tb.rng.bytes(3))
            cells = flip(cells, *(16 * len(SYNC) + position for position in damage))
            first_data_pulse = cells[1::2].index("1")
            for dump, windows in ((data_dump, cells[1::2]), (clock_dump, cells[0::2])):
                got = await tb.read(dump, tb.flux(cells), 3)
                wanted = windows[first_data_pulse:][:24]
                tb.run.check(
                    f"am9582.{dump.name.lower()}",
                    got is not None and bits(got) == wanted,
                    f"with cells {damage} wrong, dumped {got and bits(got)}, not {wanted}",
                )


@am9582_case(cost_s=2)
async def fddam(tb: Am9582Testbench) -> None:
    await tb.start(Density.FM)
    for selected, on_disk in (
        (Am9582Mode.FM_DAM, Am9582Mode.FM_DDAM),
        (Am9582Mode.FM_DAM, Am9582Mode.FM_DAM),
        (Am9582Mode.FM_DDAM, Am9582Mode.FM_DDAM),
        (Am9582Mode.FM_IDAM, Am9582Mode.FM_IDAM),
        (Am9582Mode.FM_DDAM, Am9582Mode.FM_DDAM),
        (Am9582Mode.FM_IXAM, Am9582Mode.FM_IXAM),
    ):
        await _check_fddam_in_read(tb, selected, on_disk)
    await _check_fddam_in_write(tb, Am9582Mode.FM_DDAM)
    await _check_fddam_in_read(tb, Am9582Mode.FM_DAM, Am9582Mode.FM_DDAM)
    await _check_fddam_in_write(tb, Am9582Mode.FM_DAM)
    for density, modes in _DUMPS.items():
        await tb.start(density)
        for selected in modes:
            await _check_fddam_in_read(tb, selected, modes[0])
        await _check_fddam_in_write(tb, modes[0])


async def _check_fddam_in_read(
    tb: Am9582Testbench, selected: Am9582Mode, on_disk: Am9582Mode
) -> None:
    start_ns = now_ns()
    found = await tb.read_field(selected, tb.flux(field(on_disk, b"\xf8\x00")), 2)
    deleted = on_disk is Am9582Mode.FM_DDAM
    wanted_ns = tb.pins["amf"].changes(start_ns) if deleted else np.empty(0)
    in_step = np.array_equal(tb.pins["fddam_2f"].changes(start_ns), wanted_ns)
    tb.run.check(
        "am9582.fddam",
        found is not None and found.deleted == deleted and in_step,
        f"looking for {selected.name} and given {on_disk.name}, got {found}",
    )
    MARKS_MET.sample(tb.run, selected.name, on_disk.name)


async def _check_fddam_in_write(tb: Am9582Testbench, mode: Am9582Mode) -> None:
    start_ns = now_ns()
    await tb.write(b"\x80", mode, b"\xf8")
    levels = tb.pins["fddam_2f"].levels_seen(start_ns)
    tb.run.check("am9582.fddam", levels == {"0"}, f"not low while writing {mode.name}")
