"""Decodes a file, and compares the result with what was written."""

from fluxbench.decode import Options, decode_capture
from fluxmodels.files import open_capture
from support.flux_files import saved


def decoded(folder, content, **options):
    capture = open_capture(saved(folder, content, "track00.0.raw"))
    return decode_capture(capture, options=Options(**options), jobs=1)


def statuses(result):
    return {sector.r: sector.status for sector in result.sectors}


def assert_holds(result, held):
    """`held` maps an SCP table entry to its sectors."""
    read = [
        (2 * s.track + s.side, s.c, s.h, s.r, s.status, s.mark, s.deleted, s.data)
        for s in result.sectors
    ]
    written = [
        (entry, s.c, s.h, s.r, "good", s.mark, s.mark < 0xFA, s.data)
        for entry, sectors in held.items()
        for s in sectors
    ]
    assert sorted(read) == sorted(written)
    assert result.complete
