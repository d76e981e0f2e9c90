"""The controller of one track: reads IDs and their data, and keeps account of what it has met."""

from bisect import insort
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from fluxbench.decode.evidence import Evidence
from fluxbench.decode.fields import Field, FieldFinder
from fluxbench.decode.separator import Separator
from fluxbench.decode.settings import Framing, Setting
from fluxmodels.tracks import Layout, SectorId

# From the end of an ID to its data's naming byte. No sector fits in between.
REACH_BYTES = 100
# Further than IBM's 38 bytes, with room for a rewritten field, the distance must be the track's own.
_SAFE_REACH_BYTES = 44
# An ID and its sync field, hidden in between, would add more than this.
_REACH_SLACK_BYTES = 8
_LEAD_IN_BYTES = 8


@dataclass(eq=False)
class Sighting:
    """One passing of an ID, and as much as is known of where its data lay that time."""

    id: SectorId
    size: int
    start_ns: float
    end_ns: float
    data_start_ns: float | None = None
    data_end_ns: float | None = None
    good: bool = False
    doubt: float = float("inf")
    clean_failures: int = 0

    @property
    def last_ns(self) -> float:
        return self.data_end_ns or self.end_ns


class Controller:
    def __init__(self, separator: Separator, layout: Layout, *, retrying: bool) -> None:
        self.separator = separator
        self.layout = layout
        self.finder = FieldFinder(separator, layout)
        self.byte_ns = separator.byte_ns
        self.sightings: list[Sighting] = []
        self.evidence: dict[SectorId, Evidence] = {}
        self._retrying = retrying
        self._checks = layout.data_checks
        self._distances_ns: list[float] = []

    def size_of(self, sector_id: SectorId) -> int:
        """Controllers ignore the high bits of a size code that is out of range."""
        return self.layout.sizes[sector_id.n % len(self.layout.sizes)]

    def is_good(self, sector_id: SectorId) -> bool:
        return bool(self.evidence[sector_id].copies)

    def find_ids(
        self, setting: Setting, start_ns: float, stop_ns: float, *, strict: bool = False
    ) -> Iterator[Sighting]:
        """IDs that pass their check. With `strict` their clock cells must all be right too."""
        layout = self.layout
        length = layout.id.size + layout.id_check.size
        for field in self.finder.find("id", setting, start_ns, stop_ns, length):
            content = field.content[:length]
            sector_id = layout.id.unpack(content)
            whole = len(content) == length and layout.id_check.verify(layout.prefix + content)
            if sector_id and whole and not (strict and field.violations(length)):
                size = self.size_of(sector_id)
                yield Sighting(sector_id, size, field.start_ns, field.time_ns(length))

    def note(self, sighting: Sighting) -> None:
        insort(self.sightings, sighting, key=lambda known: known.start_ns)
        if sighting.id not in self.evidence:
            self.evidence[sighting.id] = Evidence(self.layout, sighting.size, wary=self._retrying)

    def read_data(self, sighting: Sighting, setting: Setting) -> bool:
        """Read the data that follows this passing of an ID. False if no data mark was found."""
        evidence = self.evidence[sighting.id]
        shortest = 1 + sighting.size + min(check.size for check in self._checks)
        length = 1 + sighting.size + max(check.size for check in self._checks)
        found = False
        for field in self.finder.find("data", setting, *self._span(sighting, setting), length):
            if field.start_ns < sighting.end_ns:
                continue
            if len(field.content) < shortest or not self._belongs(field, sighting, setting):
                break
            found = True
            copy = evidence.weigh(field, self._checks)
            sighting.clean_failures += not (copy.good or copy.doubt)
            if copy.good or copy.doubt < sighting.doubt:
                sighting.good, sighting.doubt = copy.good, copy.doubt
                sighting.data_start_ns = field.start_ns
                sighting.data_end_ns = field.time_ns(shortest)
            if copy.good:
                self._distances_ns.append(field.start_ns - sighting.end_ns)
                break
        return found

    def settle_on_a_check(self) -> None:
        """Where a layout allows several checks, keep those that this track has shown to be its."""
        shown = {evidence.check for evidence in self.evidence.values()}
        self._checks = tuple(check for check in self._checks if check in shown) or self._checks

    def _span(self, sighting: Sighting, setting: Setting) -> tuple[float, float]:
        start_ns = sighting.end_ns
        stop_ns = start_ns + REACH_BYTES * self.byte_ns
        if setting.framing is Framing.FREE:
            start_ns = sighting.start_ns - _LEAD_IN_BYTES * self.byte_ns
        if setting.framing is Framing.BACKWARD and sighting.data_start_ns:
            stop_ns = sighting.data_start_ns + _LEAD_IN_BYTES * self.byte_ns
        return start_ns, stop_ns

    def _belongs(self, field: Field, sighting: Sighting, setting: Setting) -> bool:
        """False if another ID lies, or may lie unread, between the two."""
        distance_ns = field.start_ns - sighting.end_ns
        if self._distances_ns:
            usual_ns = median(self._distances_ns) + _REACH_SLACK_BYTES * self.byte_ns
            if distance_ns <= usual_ns:
                return True
            if distance_ns > _SAFE_REACH_BYTES * self.byte_ns:
                return False
        length = self.layout.id.size + self.layout.id_check.size
        between = self.finder.find("id", setting, sighting.end_ns, field.start_ns, length)
        return all(other.start_ns < sighting.end_ns for other in between)
