"""Inputs driven at their limits. Outside its set-up and hold times a pin shows a wrong value."""

from collections.abc import Sequence
from itertools import product
from math import inf

import cocotb

from fluxbench.benches.am9582.patterns import DATA_MARK, MARK_CELLS, bits, encode, field
from fluxbench.benches.am9582.precompensation import precomp_fault
from fluxbench.benches.am9582.rates import transfer_faults
from fluxbench.benches.am9582.testbench import Am9582Testbench, am9582_case
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.components.simtime import now_ns

_SETUP_NS = _HOLD_NS = 10
_SLOWEST_AND_FASTEST = ((Density.FM, 125), (Density.MFM, 250), (Density.HARD_DISK, 5000))
_PULSE_NS = 15
_X1_PULSE_NS = 20

Event = tuple[float, str, int]


def _arm(tb: Am9582Testbench, mode: Am9582Mode, time_ns: float) -> list[Event]:
    """AMC rises with FAM valid only round that edge. RLL, which needs no AMC, is avoided."""
    others = [other.fam for other in Am9582Mode if other.density is mode.density]
    wrong = set(others) - {
        mode.fam,
        Am9582Mode.RLL.fam if mode.density is Density.HARD_DISK else None,
    }
    before, after = (int(fam) for fam in tb.rng.choice(sorted(wrong), 2))
    return [
        (time_ns - 2 * _SETUP_NS, "fam", before),
        (time_ns - _SETUP_NS, "fam", mode.fam),
        (time_ns, "amc", 1),
        (time_ns + _HOLD_NS, "fam", after),
    ]


@am9582_case(cost_s=3)
async def read_inputs(tb: Am9582Testbench) -> None:
    reads = {
        Density.FM: [(mode, mode) for mode in MARK_CELLS if mode.density is Density.FM],
        Density.MFM: [
            (Am9582Mode.MFM_AM, Am9582Mode.MFM_AM),
            (Am9582Mode.MFM_IXAM, Am9582Mode.MFM_IXAM),
        ],
        Density.HARD_DISK: [
            (Am9582Mode.HD_AM, Am9582Mode.HD_AM),
            (Am9582Mode.DUMP_HARD_CLOCK, Am9582Mode.HD_AM),
        ],
    }
    for density, rate_kbps in _SLOWEST_AND_FASTEST:
        await tb.start(density, rate_kbps)
        # Each read starts one cell after the last dropped RG and AMC.
        for amc_cells, rg_blip, (mode, on_disk) in product((0, 8), (False, True), reads[density]):
            cells = field(on_disk, tb.rng.bytes(2))
            got = await _tight_read(tb, mode, cells, amc_cells, rg_blip=rg_blip)
            wanted = cells[1::2][-16:] if mode is on_disk else cells[0::2][-24:-8]
            tb.run.check("am9582.read_inputs", got == wanted, f"{mode.name}: {got}, not {wanted}")
        await tb.wait_cells(4)


async def _tight_read(
    tb: Am9582Testbench, mode: Am9582Mode, cells: str, amc_cells: int, *, rg_blip: bool
) -> str:
    """Sixteen bits after the mark. With `rg_blip`, RG is first high for a single cell."""
    cell_ns, flux = tb.cell_ns, tb.flux(cells)
    opened_ns = now_ns() + (3 if rg_blip else 1) * cell_ns
    blip = [(opened_ns - 2 * cell_ns, "rg", 1), (opened_ns - cell_ns, "rg", 0)] * rg_blip
    playing = cocotb.start_soon(tb.source.send(flux))
    closed_ns = now_ns() + flux.duration_ns + tb.rng.uniform(4, 5) * cell_ns
    await tb.apply(
        [
            *blip,
            (opened_ns, "rg", 1),
            *_arm(tb, mode, opened_ns + amc_cells * cell_ns),
            (closed_ns, "amc", 0),
            (closed_ns, "rg", 0),
        ]
    )
    await playing
    found_ns = tb.pins["amf"].rises(opened_ns)
    if len(found_ns) != 1:
        return f"{len(found_ns)} marks"
    if len(tb.pins["amf"].falls(found_ns[0], closed_ns - 1)):
        return "AMF falling before AMC"
    samples_ns = tb.pins["rd_ref_clk"].falls(found_ns[0])[:16]
    return "".join(tb.pins["rddat"].at(time_ns) for time_ns in samples_ns)


@am9582_case(cost_s=3)
async def write_inputs(tb: Am9582Testbench) -> None:
    """Two writes a cell apart, on a WRCLK of half-cell pulses at any skew from REF CLK."""
    for density, rate_kbps in _SLOWEST_AND_FASTEST:
        await tb.start(density, rate_kbps)
        marks = [mode for mode in MARK_CELLS if mode.density is density]
        for trial, skew in enumerate((0, 0.13, 0.37, 0.5, 0.71, 0.94)):
            tb.dut.wrclk_high_ns.value = tb.cell_ns / 2
            tb.dut.wrclk_skew_ns.value = skew * tb.cell_ns
            await tb.wait_cells(3)
            first, second = marks[trial % len(marks)], marks[-1 - trial % len(marks)]
            # Two bits between marks leave AMC low for just two cells.
            writes: list[Sequence[str | Am9582Mode]] = [
                ["1100", first, "01", second, bits(tb.rng.bytes(2)), "011"],
                ["1", bits(tb.rng.bytes(1)), first, bits(tb.rng.bytes(1)), "011"],
            ]
            fault = await _tight_writes(tb, writes, enabled=trial % 2 == 0)
            tb.run.check("am9582.write_inputs", not fault, f"{density.value}, skew {skew}: {fault}")
        tb.dut.wrclk_high_ns.value = 0


async def _tight_writes(
    tb: Am9582Testbench, writes: list[Sequence[str | Am9582Mode]], *, enabled: bool
) -> str:
    await tb.dut.wrclk.rising_edge
    start_ns, cell_ns = now_ns(), tb.cell_ns
    edge_ns = start_ns + cell_ns
    events = [(start_ns, "pcen_sd", int(not enabled))]
    events.append((edge_ns - _SETUP_NS + cell_ns, "pcen_sd", int(enabled)))
    for parts in writes:
        events.append((edge_ns - _SETUP_NS, "wg", 1))
        for part in parts:
            if isinstance(part, Am9582Mode):
                events += _arm(tb, part, edge_ns - _SETUP_NS)
                edge_ns += len(MARK_CELLS[part]) // 2 * cell_ns
                # The last mark's AMC is left high for a while, which must not repeat it.
                linger_ns = 4 * cell_ns if parts is writes[-1] else 0
                events.append((edge_ns - _SETUP_NS + linger_ns, "amc", 0))
                continue
            for bit in map(int, part):
                events += [
                    (edge_ns - _SETUP_NS, "wrdat", bit),
                    (edge_ns + _HOLD_NS, "wrdat", 1 - bit),
                ]
                edge_ns += cell_ns
        closed_ns = edge_ns - cell_ns + _HOLD_NS
        events.append((closed_ns, "wg", 0))
        edge_ns += cell_ns
    await tb.apply([*events, (closed_ns + 3 * cell_ns, "pcen_sd", int(not enabled))])
    await tb.wait_cells(2)
    if len(tb.pins["amf"].rises(start_ns)) != len(tb.pins["amc"].rises(start_ns)):
        return "AMF did not answer each AMC once"
    cells = "00".join(encode(tb.density, *parts) for parts in writes)
    active = enabled and tb.density is not Density.FM
    return precomp_fault(tb, tb.pulses_since(start_ns), cells, active=active)


@am9582_case(cost_s=4)
async def x1_inputs(tb: Am9582Testbench) -> None:
    for density, x1_ns in (
        *((Density.FM, 250), (Density.FM, 62), (Density.MFM, 62), (Density.HARD_DISK, 250)),
    ):
        for high_ns in (_X1_PULSE_NS, x1_ns - _X1_PULSE_NS):
            rate_kbps = 1e6 / x1_ns / density.x1_per_bit
            # On a hard disk REF CLK has X1's duty, so the controller must square it for WRCLK.
            tb.dut.wrclk_high_ns.value = x1_ns / 2 if density is Density.HARD_DISK else 0
            await tb.start(density, rate_kbps, x1_high_ns=high_ns)
            faults = await transfer_faults(tb, 2)
            tb.run.check(
                "am9582.x1_inputs", not faults, f"high {high_ns} of {x1_ns} ns: {'; '.join(faults)}"
            )


@am9582_case(cost_s=2)
async def flux_inputs(tb: Am9582Testbench) -> None:
    """At the slow rates a 15 ns pulse, or a 15 ns break, fits between two edges of `clk`."""
    for density, rate_kbps in _SLOWEST_AND_FASTEST:
        await tb.start(density, rate_kbps)
        tb.source.low_ns = _PULSE_NS
        for level, tb.source.high_ns in (("high", _PULSE_NS), ("low", inf)):
            for speed_percent in (-1.3, 2.1):
                right = await tb.reads_right(DATA_MARK[density], 8, speed_percent=speed_percent)
                tb.run.check(
                    "am9582.flux_inputs", right, f"{density.value}: 15 ns {level} was misread"
                )
