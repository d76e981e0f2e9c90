"""`fluxbench decode` on files that it cannot use, with its address space capped at 4 GB."""

import resource
import struct

import pytest

from support import flux_files as make
from support.cli import assert_refused, fluxbench

SCP = make.scp_bytes({0: [(800, [160] * 500)]}, entries=1)
STREAM = make.kryoflux_bytes([100] * 500)
HFE = make.hfe_bytes([[b"\xaa" * 600] * 2])
ZIP = make.zip_bytes({"track00.0.raw": STREAM})


def patched(content, offset, value):
    return content[:offset] + struct.pack("<I", value) + content[offset + 4 :]


FILES = {
    "empty": (b"", "empty"),
    "foreign": (b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 20, "not a capture"),
    "cut SCP": (SCP[:500], "cut"),
    "cut stream": (STREAM[:300], "cut"),
    "cut HFE": (HFE[:1300], "cut"),
    "SCP with 4 billion words": (patched(SCP, 28, 0xFFFFFFFF), "outside the file"),
    "HFE with a track far away": (patched(HFE, 512, 0xFFFFFFFF), "would end at byte"),
    "zip that claims 4 GB": (patched(ZIP, ZIP.index(b"PK\1\2") + 24, 0xFFFFFFF0), "the limit"),
    "VCD of 30 years": (make.vcd_text(make.mfm_like_ns()) + f"#{10**18}\n", "the limit"),
}


def cap_address_space():
    resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)


@pytest.mark.parametrize("kind", FILES)
def test_a_file_is_refused_with_its_cause_and_the_outputs_stay(tmp_path, kind):
    content, cause = FILES[kind]
    path = make.saved(tmp_path, content, "my disk.bin")
    image = make.saved(tmp_path, "old", "out.img")
    outputs = ("-o", image, "--json", tmp_path / "out.json")
    done = fluxbench("decode", path, *outputs, preexec_fn=cap_address_space, timeout=120)
    assert_refused(done, path)
    assert cause in done.stderr.removeprefix("fluxbench").replace(str(path), "")
    assert (sorted(tmp_path.iterdir()), image.read_text()) == ([path, image], "old")
