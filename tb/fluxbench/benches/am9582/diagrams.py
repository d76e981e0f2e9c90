"""The timing diagrams of the report and the manual."""

from fluxbench.runner.diagrams import Diagram

READ = Diagram(
    name="am9582_read",
    title="Am9582: finding an MFM address mark",
    caption="At 250 kbit/s, with peak shift and jitter. The controller holds RG and AMC high. AMF "
    "rises after the third A1 byte, and the bytes of the ID field follow on RDDAT.",
    labels={
        "mfm_rddat": "MFM/FM RDDAT",
        "rg": "RG",
        "amc": "AMC",
        "amf": "AMF",
        "rd_ref_clk": "RD/REF CLK",
        "rddat": "RDDAT",
        "byte_read": "Last byte read",
    },
    trigger=("amf", "1"),
    window_us=(-110, 110),
    rows=("am9582.read_*",),
)
WRITE = Diagram(
    name="am9582_write",
    title="Am9582: writing an MFM address mark",
    caption="At 250 kbit/s. The controller raises AMC, and the chip writes three A1 bytes. AMF "
    "marks their end, after which the chip encodes WRDAT again.",
    labels={
        "wg": "WG",
        "wrclk": "WRCLK",
        "wrdat": "WRDAT",
        "amc": "AMC",
        "amf": "AMF",
        "mfm_wrdat": "MFM/FM WRDAT",
    },
    trigger=("amc", "1"),
    window_us=(-30, 190),
    rows=("am9582.write_*",),
)
