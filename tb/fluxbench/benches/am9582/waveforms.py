"""An ID field read and an ID field written, short enough to follow in a wave viewer."""

from fluxbench.benches.am9582 import diagrams
from fluxbench.benches.am9582.patterns import GAP, SYNC, encode
from fluxbench.benches.am9582.precompensation import precomp_fault
from fluxbench.benches.am9582.testbench import Am9582Testbench, am9582_case
from fluxbench.components.controller_modes import Am9582Mode, Density
from fluxbench.runner.waves import Trace, Waves
from fluxmodels.codes import CRC16

# Cylinder 39, head 1, sector 9 of 512 bytes. The check covers the three A1 as well.
_ID = CRC16.append(b"\xa1\xa1\xa1\xfe\x27\x01\x09\x02")[3:]
_PARTS = (b"\x92", GAP, SYNC, Am9582Mode.MFM_AM, _ID, GAP)


def _traces(**labels: str) -> list[Trace]:
    widths = {"fam": "[1:0]", "pcdly": "[7:0]", "byte_read": "[7:0]"}
    return [
        Trace(f"am9582_bench.{pin}{widths.get(pin, '')}", label, radix=_RADIX.get(pin, "hex"))
        for pin, label in labels.items()
    ]


_AFTER_READY_MS = (1.0, 1.63)
_RADIX = {"fam": "bin", "pcdly": "dec"}
_MODE = _traces(selen_n="-SELEN", f_h="F/H", fam="FAM")
_READ = Waves(
    "am9582_read",
    {
        "Mode": _MODE,
        "From the drive": _traces(mfm_rddat="MFM/FM RDDAT"),
        "Mark handshake": _traces(rg="RG", amc="AMC", amf="AMF", fddam_2f="FDDAM"),
        "To the controller": _traces(rd_ref_clk="RD/REF CLK", rddat="RDDAT", byte_read="Last byte"),
    },
    window_ms=_AFTER_READY_MS,
    diagrams=[diagrams.READ],
)
_WRITE = Waves(
    "am9582_write",
    {
        "Mode": _MODE + _traces(pcen_sd="PCEN", pcdly="PCDLY in 0.1 %"),
        "From the controller": _traces(wg="WG", wrclk="WRCLK", wrdat="WRDAT"),
        "Mark handshake": _traces(amc="AMC", amf="AMF"),
        "To the drive": _traces(mfm_wrdat="MFM/FM WRDAT"),
    },
    window_ms=_AFTER_READY_MS,
    diagrams=[diagrams.WRITE],
)


@am9582_case(cost_s=1, waves=_READ)
async def read_story(tb: Am9582Testbench) -> None:
    await tb.start(Density.MFM, 250)
    tb.source.high_ns = 500
    flux = tb.flux(encode(Density.MFM, *_PARTS), speed_percent=3, peak_shift_ns=200, jitter_ns=30)
    tb.source.append(flux)
    assert await tb.controller.search(Am9582Mode.MFM_AM, within_ns=flux.duration_ns), "no mark"
    for wanted in _ID:
        (byte,) = await tb.controller.take(1)
        tb.dut.amc.value = 0
        tb.dut.byte_read.value = byte
        assert byte == wanted, f"read {byte:02X}, not {wanted:02X}"
    await tb.controller.end_read()
    await tb.wait_cells(16)


@am9582_case(cost_s=1, waves=_WRITE)
async def write_story(tb: Am9582Testbench) -> None:
    await tb.start(Density.MFM, 250)
    pulses = await tb.write(*_PARTS, precompensate=True)
    fault = precomp_fault(tb, pulses, encode(Density.MFM, *_PARTS), active=True)
    assert not fault, fault
