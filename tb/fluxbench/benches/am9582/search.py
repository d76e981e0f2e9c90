"""The search for a mark: the sync field, the time-out, and what RG and AMC allow."""

from itertools import product

from fluxbench.benches.am9582.rig import BY_DENSITY, Rig, rig_case
from fluxbench.benches.am9582.streams import DATA_MARK, GAP, SYNC, encode, field
from fluxbench.components.controller_modes import Density, Mode
from fluxbench.components.simtime import now_ns

_SYNC_PULSES = 8
_DATA = b"\xff\xff\x00\x00\xb2"


def _sync_of(pulses: int, density: Density) -> str:
    """Cells that put so many clock pulses before a mark's first data pulse.

    An FM mark opens with a clock pulse of its own.
    """
    return "10" * (pulses - (density is Density.FM))


async def _finds(rig: Rig, lead: str) -> bool | None:
    """Whether the mark after the cells `lead` is found. None if it is, but the data is wrong.

    The data holds long runs of either kind of pulse, which must not turn the polarity again.
    """
    mode = DATA_MARK[rig.density]
    got = await rig.read(mode, rig.flux(lead + encode(rig.density, mode, _DATA)), len(_DATA))
    return False if got is None else got == _DATA or None


@rig_case(variants=BY_DENSITY, cost_s=2)
async def sync_field(rig: Rig, density: Density) -> None:
    await rig.start(density)
    # Neither lead-in holds a pulse two windows before the sync field. One more window in
    # front, or between them, turns the polarity in which the field arrives.
    gap = encode(density, GAP, "1") + ("" if density is Density.FM else "00")
    leads = ("", "0", gap, "0" + gap, gap + "000")
    for lead, pulses in product(leads, (_SYNC_PULSES - 1, _SYNC_PULSES, _SYNC_PULSES + 1)):
        found = await _finds(rig, lead + _sync_of(pulses, density))
        rig.run.check(
            "am9582.sync_field",
            found is (pulses >= _SYNC_PULSES),
            f"after '{lead}' and {pulses} sync pulses, found is {found}",
        )
    short = _SYNC_PULSES - 1
    for interruption in ("0", "00", "0000"):
        found = await _finds(rig, "10" * short + interruption + _sync_of(short, density))
        rig.run.check("am9582.sync_field", found is False, "two short runs made a sync field")
    for pulses in (15, 16, 17, 100):
        found = await _finds(rig, _sync_of(pulses, density))
        rig.run.check("am9582.sync_field", found, f"no mark after {pulses} sync pulses")


@rig_case(variants=BY_DENSITY, cost_s=2)
async def mark_timeout(rig: Rig, density: Density) -> None:
    """A lone 1 ends the sync field. Only clock pulses after the time-out make a new one."""
    await rig.start(density)
    row = "am9582.mark_timeout"
    timeout_cells = 24 if density is Density.MFM else 8
    waited = encode(density, SYNC, "1".ljust(timeout_cells, "0"))
    for pulses in (1, _SYNC_PULSES - 2, _SYNC_PULSES - 1, _SYNC_PULSES, _SYNC_PULSES + 1):
        found = await _finds(rig, waited + _sync_of(pulses, density))
        rig.run.check(
            row,
            found is (pulses >= _SYNC_PULSES),
            f"with {pulses} sync pulses after the time-out, found is {found}",
        )
    for late in ("1", "10", "1010"):
        found = await _finds(rig, encode(density, SYNC, late))
        rig.run.check(row, found is False, f"found a mark that ended {len(late)} cells too late")
    # The restart frees the polarity: a sync field may follow in the other one.
    found = await _finds(rig, waited + "0" + encode(density, SYNC))
    rig.run.check(row, found, "the polarity stayed frozen after the time-out")

    flux = rig.flux(waited + encode(density, GAP, GAP), speed_percent=3)
    end_ns = now_ns() + flux.duration_ns
    await rig.read(DATA_MARK[density], flux, 1)
    back = rig.on_reference(end_ns - 16 * rig.cell_ns, end_ns)
    rig.run.check(row, back, "RD/REF CLK stayed on the read clock after the time-out")


@rig_case(cost_s=2)
async def rg_restart(rig: Rig) -> None:
    for mode in (Mode.FM_IDAM, Mode.MFM_AM, Mode.HD_AM, Mode.DUMP_HARD_DATA):
        if mode is not Mode.DUMP_HARD_DATA:
            await rig.start(mode.density)
        on_disk = Mode.HD_AM if mode is Mode.DUMP_HARD_DATA else mode
        rig.dut.fam.value = mode.fam
        # Each step: RG and AMC for the length of one field, and whether its mark is to be found.
        for rg, amc, wanted in (
            *((1, 1, True), (1, 1, False), (1, 1, False), (0, 1, False)),
            *((1, 1, True), (0, 0, False), (1, 0, False), (1, 1, True), (0, 0, False)),
        ):
            found = await _pass_field(rig, on_disk, rg, amc)
            rig.run.check(
                "am9582.rg_restart",
                found == wanted,
                f"{mode.name} at {now_ns():.0f} ns, RG {rg}, AMC {amc}: found is {found}",
            )


async def _pass_field(rig: Rig, mode: Mode, rg: int, amc: int) -> bool:
    """Fields follow one another with no break. AMC is low for a cell at the start of each."""
    start_ns = now_ns()
    flux = rig.flux(encode(rig.density, "0") + field(mode, GAP + GAP), start_ns=0)
    rig.source.append(flux)
    await rig.apply(
        [(start_ns, "rg", rg), (start_ns, "amc", 0), (start_ns + rig.cell_ns, "amc", amc)]
    )
    await rig.wait_cells(flux.duration_ns / rig.cell_ns - 1)
    return "1" in rig.pins["amf"].levels_seen(start_ns + rig.cell_ns / 2)
