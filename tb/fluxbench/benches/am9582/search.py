"""The search for a mark: the sync field, the time-out, and what RG and AMC allow."""

from itertools import product

from fluxbench.benches.am9582.patterns import DATA_MARK, GAP, SYNC, encode, field
from fluxbench.benches.am9582.testbench import BY_DENSITY, Am9582Testbench, am9582_case
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.components.simtime import now_ns

_SYNC_PULSES = 8
_DATA = b"\xff\xff\x00\x00\xb2"


def _sync_of(pulses: int, density: Density) -> str:
    """Cells that put so many clock pulses before a mark's first data pulse.

    An FM mark opens with a clock pulse of its own.
    """
    return "10" * (pulses - (density is Density.FM))


async def _finds(tb: Am9582Testbench, lead: str) -> bool | None:
    """Whether the mark after the cells `lead` is found. None if it is, but the data is wrong.

    The data holds long runs of either kind of pulse, which must not flip the polarity again.
    """
    mode = DATA_MARK[tb.density]
    got = await tb.read(mode, tb.flux(lead + encode(tb.density, mode, _DATA)), len(_DATA))
    return False if got is None else got == _DATA or None


@am9582_case(variants=BY_DENSITY, cost_s=2)
async def sync_field(tb: Am9582Testbench, density: Density) -> None:
    await tb.start(density)
    # Neither lead-in holds a pulse two windows before the sync field. One more window in
    # front, or between them, flips the polarity in which the field arrives.
    gap = encode(density, GAP, "1") + ("" if density is Density.FM else "00")
    leads = ("", "0", gap, "0" + gap, gap + "000")
    for lead, pulses in product(leads, (_SYNC_PULSES - 1, _SYNC_PULSES, _SYNC_PULSES + 1)):
        found = await _finds(tb, lead + _sync_of(pulses, density))
        tb.run.check(
            "am9582.sync_field",
            found is (pulses >= _SYNC_PULSES),
            f"after '{lead}' and {pulses} sync pulses, found is {found}",
        )
    short = _SYNC_PULSES - 1
    for interruption in ("0", "00", "0000"):
        found = await _finds(tb, "10" * short + interruption + _sync_of(short, density))
        tb.run.check("am9582.sync_field", found is False, "two short runs made a sync field")
    for pulses in (15, 16, 17, 100):
        found = await _finds(tb, _sync_of(pulses, density))
        tb.run.check("am9582.sync_field", found, f"no mark after {pulses} sync pulses")


@am9582_case(variants=BY_DENSITY, cost_s=2)
async def mark_timeout(tb: Am9582Testbench, density: Density) -> None:
    """A lone 1 ends the sync field. Only clock pulses after the time-out make a new one."""
    await tb.start(density)
    row = "am9582.mark_timeout"
    timeout_cells = 24 if density is Density.MFM else 8
    waited = encode(density, SYNC, "1".ljust(timeout_cells, "0"))
    for pulses in (1, _SYNC_PULSES - 2, _SYNC_PULSES - 1, _SYNC_PULSES, _SYNC_PULSES + 1):
        found = await _finds(tb, waited + _sync_of(pulses, density))
        tb.run.check(
            row,
            found is (pulses >= _SYNC_PULSES),
            f"with {pulses} sync pulses after the time-out, found is {found}",
        )
    for late in ("1", "10", "1010"):
        found = await _finds(tb, encode(density, SYNC, late))
        tb.run.check(row, found is False, f"found a mark that ended {len(late)} cells too late")
    # The restart frees the polarity: a sync field may follow in the other one.
    found = await _finds(tb, waited + "0" + encode(density, SYNC))
    tb.run.check(row, found, "the polarity stayed frozen after the time-out")

    flux = tb.flux(waited + encode(density, GAP, GAP), speed_percent=3)
    end_ns = now_ns() + flux.duration_ns
    await tb.read(DATA_MARK[density], flux, 1)
    back = tb.on_reference(end_ns - 16 * tb.cell_ns, end_ns)
    tb.run.check(row, back, "RD/REF CLK stayed on the read clock after the time-out")


@am9582_case(cost_s=2)
async def rg_restart(tb: Am9582Testbench) -> None:
    for mode in (
        Am9582Mode.FM_IDAM,
        Am9582Mode.MFM_AM,
        Am9582Mode.HD_AM,
        Am9582Mode.DUMP_HARD_DATA,
    ):
        if mode is not Am9582Mode.DUMP_HARD_DATA:
            await tb.start(mode.density)
        on_disk = Am9582Mode.HD_AM if mode is Am9582Mode.DUMP_HARD_DATA else mode
        tb.dut.fam.value = mode.fam
        # Each step: RG and AMC for the length of one field, and whether its mark is to be found.
        for rg, amc, wanted in (
            *((1, 1, True), (1, 1, False), (1, 1, False), (0, 1, False)),
            *((1, 1, True), (0, 0, False), (1, 0, False), (1, 1, True), (0, 0, False)),
        ):
            found = await _pass_field(tb, on_disk, rg, amc)
            tb.run.check(
                "am9582.rg_restart",
                found == wanted,
                f"{mode.name} at {now_ns():.0f} ns, RG {rg}, AMC {amc}: found is {found}",
            )


async def _pass_field(tb: Am9582Testbench, mode: Am9582Mode, rg: int, amc: int) -> bool:
    """Fields follow one another with no break. AMC is low for a cell at the start of each."""
    start_ns = now_ns()
    flux = tb.flux(encode(tb.density, "0") + field(mode, GAP + GAP), start_ns=0)
    tb.source.append(flux)
    await tb.apply(
        [(start_ns, "rg", rg), (start_ns, "amc", 0), (start_ns + tb.cell_ns, "amc", amc)]
    )
    await tb.wait_cells(flux.duration_ns / tb.cell_ns - 1)
    return "1" in tb.pins["amf"].levels_seen(start_ns + tb.cell_ns / 2)
