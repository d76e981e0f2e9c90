"""Seeded damage to files, for property tests of the readers."""

import os

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

PATCHES = st.one_of(
    st.binary(min_size=1, max_size=4),
    st.sampled_from([bytes(4), b"\xff" * 4, b"\x0d", b"\n", b'"', b",", b"e999", b"nan", b"-"]),
)
# Headers lie at the start, and a zip archive's directory at the end.
OFFSETS = st.one_of(st.integers(0, 40), st.integers(-200, 600), st.integers(0, 5000))
EDITS = st.lists(st.tuples(OFFSETS, PATCHES, st.booleans()), min_size=1, max_size=4)
seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("FLUXBENCH_EXAMPLES", 100)),
    suppress_health_check=list(HealthCheck),
)


def altered(content, edits):
    content = bytearray(content)
    for offset, patch, inserts in edits:
        at = offset % len(content)
        content[at : at + len(patch) * (not inserts)] = patch
    return bytes(content)
