"""A decode in words: a line of symbols a track, then everything that needs attention."""

from collections import Counter
from collections.abc import Iterator

from fluxbench.decode.results import DecodedSector, DiskResult, TrackResult
from fluxbench.decode.settings import RETRIES
from fluxmodels.images.sector import BAD_CRC, GOOD, NO_DATA

LEGEND = {
    ".": "good",
    "+": "good after a retry",
    "d": "good, deleted",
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
    """For each track, a symbol a sector in the order of their numbers."""
    rows = []
    for track in result.tracks:
        cells = [(sector.r, _symbol(sector)) for sector in track.sectors]
        cells += [(r, "-") for r in result.unseen.get((track.track, track.side), ())]
        rows.append("".join(symbol for _, symbol in sorted(cells)))
    return rows


def describe(track: TrackResult) -> str:
    if not track.sectors:
        return "unreadable" if track.error else "no sectors found"
    layouts = " and ".join(dict.fromkeys(sector.layout for sector in track.sectors))
    sizes = "/".join(map(str, sorted({sector.size for sector in track.sectors})))
    numbers = [sector.r for sector in track.sectors]
    return (
        f"{layouts}, {track.rate_kbps:.0f} kbit/s, {sizes} bytes, "
        f"numbers {min(numbers)}-{max(numbers)}"
    )


def findings(result: DiskResult) -> Iterator[str]:
    """A sentence for each fault, and the totals last."""
    unseen = dict(result.unseen)
    for track in result.tracks:
        if track.error:
            yield track.error
        faults = {
            BAD_CRC: [s.r for s in track.sectors if s.status == BAD_CRC],
            NO_DATA: [s.r for s in track.sectors if s.status == NO_DATA],
            "missing": unseen.pop((track.track, track.side), []),
            "good copies differ": [s.r for s in track.sectors if s.other_copies],
        }
        parts = [f"{_numbers(numbers)} {fault}" for fault, numbers in faults.items() if numbers]
        if track.orphan_data:
            parts.append("a data field has no readable ID")
        if parts:
            yield f"track {track.name}: {'; '.join(parts)}"
    for (track_number, side), numbers in unseen.items():
        yield f"track {track_number}.{side} is not in the capture: {_numbers(numbers)} missing"
    counts = Counter(sector.status for sector in result.sectors)
    counts["missing"] = sum(map(len, result.unseen.values()))
    others = "".join(f", {counts[s]} {s}" for s in (BAD_CRC, NO_DATA, "missing") if counts[s])
    tracks = f"{len(result.tracks)} track{'s' * (len(result.tracks) != 1)}"
    yield f"{counts[GOOD]} good sector{'s' * (counts[GOOD] != 1)}{others} on {tracks}"


def _numbers(numbers: list[int]) -> str:
    return f"sector{'s' * (len(numbers) > 1)} {', '.join(map(str, sorted(numbers)))}"


def _symbol(sector: DecodedSector) -> str:
    if sector.status != GOOD:
        return "X" if sector.status == BAD_CRC else "o"
    if sector.other_copies:
        return "!"
    if sector.deleted:
        return "d"
    return "+" if sector.setting in _RETRY_NAMES else "."
