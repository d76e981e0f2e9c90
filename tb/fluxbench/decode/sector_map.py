"""A decode in words: a line of symbols for each track, and the totals."""

from collections import Counter
from collections.abc import Iterator

from fluxbench.decode.disk_result import DiskResult
from fluxbench.decode.findings import what_is_on
from fluxbench.decode.results import DecodedSector, TrackResult
from fluxbench.decode.settings import RETRIES
from fluxmodels.images.sector import BAD_CRC, GOOD, NO_DATA
from fluxmodels.images.summary import counted, numbered

LEGEND = {
    ".": "good",
    "+": "good after a retry",
    "d": "good, deleted",
    "s": "good, at another size than its ID's",
    "?": "good, but out of place",
    "!": "good copies differ",
    "X": BAD_CRC,
    "o": NO_DATA,
    "-": "missing",
}
_RETRY_NAMES = {setting.name for setting in RETRIES}


def map_lines(result: DiskResult) -> Iterator[str]:
    rows = symbol_rows(result)
    width = max(map(len, rows))
    yield f"track  {'sectors':<{width}}   good  format"
    for track, row in zip(result.tracks, rows, strict=True):
        good = sum(sector.status == GOOD for sector in track.sectors)
        count = f"{good}/{len(row)}"
        yield f"{track.name:>5}  {row:<{max(width, 7)}}  {count:>5}  {describe(track)}"
    used = set("".join(rows))
    if used:
        yield "  ".join(f"{symbol} {text}" for symbol, text in LEGEND.items() if symbol in used)


def symbol_rows(result: DiskResult) -> list[str]:
    """For each track, a symbol for each sector in the order of their numbers."""
    unseen, sides = result.unseen, result.image.plan.sides
    left_out = {id(each.sector) for each in result.image.left_out}
    rows = []
    for track in result.tracks:
        misplaced = track.side in sides and track.track in sides[track.side].misplaced
        cells = [(s.r, _symbol(s, misplaced or id(s) in left_out)) for s in track.sectors]
        cells += [(r, "-") for r in unseen.get((track.track, track.side), ()) if not misplaced]
        rows.append("".join(symbol for _, symbol in sorted(cells)))
    return rows


def describe(track: TrackResult) -> str:
    if not track.sectors:
        return what_is_on(track)
    layouts = " and ".join(dict.fromkeys(sector.layout for sector in track.sectors))
    sizes = "/".join(map(str, sorted({sector.size for sector in track.sectors})))
    numbers = [sector.r for sector in track.sectors]
    parts = [layouts, f"{track.rate_kbps:.0f} kbit/s", f"{sizes} bytes"]
    parts.append(f"numbers {min(numbers)}-{max(numbers)}")
    cylinders = {sector.c for sector in track.sectors}
    if cylinders != {track.track}:
        parts.append(numbered("cylinder", cylinders))
    return ", ".join(parts + ["backwards"] * track.backward)


def totals(result: DiskResult) -> str:
    counts = Counter(sector.status for sector in result.sectors)
    counts["missing"] = len(result.findings.missing)
    others = "".join(f", {counts[s]} {s}" for s in (BAD_CRC, NO_DATA, "missing") if counts[s])
    verdict = "" if result.complete else ": NOT COMPLETE"
    good = counted(counts[GOOD], "good sector")
    return f"{good}{others} on {counted(len(result.tracks), 'track')}{verdict}"


def _symbol(sector: DecodedSector, out_of_place: bool) -> str:
    if sector.status != GOOD:
        return "X" if sector.status == BAD_CRC else "o"
    marks = {
        "!": sector.other_copies,
        "?": out_of_place,
        "s": sector.stated_size,
        "d": sector.deleted,
        "+": sector.setting in _RETRY_NAMES,
    }
    return next((symbol for symbol, applies in marks.items() if applies), ".")
