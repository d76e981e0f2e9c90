"""The scoreboard's reference model: an image of each disk, kept from the requests alone.

It never looks at the simulation. Erase delays come from the TC8600F's datasheet.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from fluxbench.benches.tc8600f.drive_types import DriveType
from fluxbench.benches.whole_drive import requests as ask
from fluxbench.benches.whole_drive.observations import (
    Changed,
    DataField,
    DriveStatus,
    Prediction,
    SectorReadBack,
    Track,
    WriteConditions,
)
from fluxbench.whole_drive.assembly import RESET_V
from fluxbench.whole_drive.attached_heads import InterferenceLevels
from fluxbench.whole_drive.design import DriveDesign
from fluxbench.whole_drive.sector_controller import CommandResult, Status
from fluxbench.whole_drive.track_format import TrackFormat
from fluxmodels.tracks import SectorSpec

# Below the lowest level at which any of the three datasheets lets its part write.
_NO_WRITE_V = 3.6
_SWFIL_TRACK = 44
# Even 62 dB of rejection leaves more of each of these than an inner track's signal.
SWAMPING = InterferenceLevels(supply_vpp=4, common_mode_vpp=6, other_head_gain=2000)
_STATUS_AFTER = {
    "dropout": Status.BAD_CRC,
    "power lost in a write": Status.BAD_CRC,
    "damaged mark": Status.NO_DATA,
    "wrong erase type": Status.NO_ID,
}


@dataclass(frozen=True)
class _Stored:
    sector: SectorSpec
    written_with: WriteConditions
    damage: str | None = None


class Reference:
    """It tracks one kind of damage for each sector, and only a format repairs it."""

    def __init__(self, design: DriveDesign) -> None:
        self._design = design
        self._gaps = TrackFormat(design.geometry).gaps
        self._image: dict[tuple[str | None, Track], dict[int, _Stored]] = defaultdict(dict)
        self._disk: ask.Insert | None = None
        self._volts = 0.0
        self._selected = self._ready = self._cut_is_due = False
        self._cylinder: int | None = None
        self._side = 0
        self._interference = InterferenceLevels()
        self._spindle_share = 1.0

    def predict(self, request: ask.Request) -> list[Prediction]:
        """Take one request, and give all that must be seen before it ends."""
        match request:
            case ask.FormatSectors():
                return list(self._format(request))
            case ask.Write():
                return list(self._write(request))
            case ask.Read():
                return [*self._read(request), Prediction(Changed())]
            case ask.FirstId():
                return [self._first_id(), Prediction(Changed())]
            case ask.Sense():
                return [self._status(), Prediction(Changed())]
            case ask.SpoilMark(r):
                self._damage(r, "damaged mark")
                return [Prediction(Changed(frozenset([self._track])))]
        self._follow(request)
        return [Prediction(Changed())]

    def _follow(self, request: ask.Request) -> None:
        match request:
            case ask.Supply(volts):
                self._set_supply(volts)
            case ask.CutNextWrite():
                self._cut_is_due = True
            case ask.Strap(drive_type):
                self._design = replace(self._design, fwsel=drive_type)
            case ask.FitAmplifier(part):
                self._design = replace(self._design, amplifier=part)
            case ask.Interfere(levels):
                self._interference = levels
            case ask.Insert():
                self._disk = request
            case ask.Remove():
                self._disk, self._ready = None, False
            case ask.SpinUp():
                self._selected = self._ready = True
            case ask.Brake(share):
                self._spindle_share = share
            case ask.Select(on):
                self._selected = on
            case ask.StepToZero():
                self._cylinder = 0
            case ask.Move(cylinders, side):
                self._cylinder, self._side = self._track[0] + cylinders, side
            case ask.Scratch(r):
                self._damage(r, "dropout")
            case _:
                raise TypeError(f"the reference does not know {request}")

    def _set_supply(self, volts: float) -> None:
        if volts <= RESET_V:
            self._ready, self._cylinder = False, None
        elif self._volts <= RESET_V and not DriveType(self._design.drive_type).offers_two_step:
            self._cylinder = 0
        self._volts = volts

    def _status(self) -> Prediction:
        powered = self._volts > RESET_V
        answering = powered and self._selected
        status = DriveStatus(
            ready=self._ready and (answering or DriveType(self._design.drive_type).radial),
            track0=answering and self._cylinder == 0,
            protected=answering and self._disk is not None and self._disk.protected,
            cylinder=self._cylinder,
            inner=(self._cylinder or 0) * self._design.tracks_per_cylinder >= _SWFIL_TRACK,
        )
        faults = {"power off": not powered, "ejected": powered and self._disk is None}
        return Prediction(status, tuple(name for name, holds in faults.items() if holds))

    def _format(self, request: ask.FormatSectors) -> Iterator[Prediction]:
        for sector in request.sectors:
            yield Prediction(DataField(True, sector.data))
        yield Prediction(CommandResult(Status.GOOD))
        yield self._change()
        if not self._obstacles:
            written_with = self._write_conditions(request.precompensate)
            self._sectors.clear()
            self._sectors.update({each.r: _Stored(each, written_with) for each in request.sectors})

    def _write(self, request: ask.Write) -> Iterator[Prediction]:
        sector = request.sector
        old = self._findable(sector.r)
        if old is None:
            yield from (Prediction(CommandResult(Status.NO_ID)), Prediction(Changed()))
            return
        yield Prediction(DataField(True, sector.data))
        yield Prediction(CommandResult(Status.GOOD))
        yield self._change()
        if self._obstacles:
            return
        self._sectors[sector.r] = _Stored(
            sector, self._write_conditions(request.precompensate), old.damage
        )
        if self._cut_is_due:
            self._cut_is_due = False
            self._damage(sector.r, "power lost in a write")
            self._set_supply(0)
        elif self._erase_overrun_bytes > self._gaps.gap3 + self._gaps.sync:
            self._damage(sector.r + 1, "wrong erase type")

    def _read(self, request: ask.Read) -> Iterator[Prediction]:
        stored = self._sectors.get(request.r)
        if stored is None:
            yield Prediction(CommandResult(Status.NO_ID), ("unformatted track",))
            return
        if swamped := self._swamped_by:
            yield Prediction(CommandResult(Status.NO_ID), swamped)
            return
        rescued = stored.damage == "damaged mark" and request.dump
        if stored.damage and not rescued:
            status = _STATUS_AFTER[stored.damage]
            if status is Status.BAD_CRC:
                yield Prediction(DataField(False, b""))
            yield Prediction(CommandResult(status), (stored.damage,))
            return
        shares = {each.written_with.spindle_share for each in self._sectors.values()}
        faults = {"damaged mark dumped": rescued, "rewritten at another speed": len(shares) > 1}
        rejected = all(vars(self._interference).values())
        faults[f"interference rejected by {self._design.amplifier}"] = rejected
        sector = stored.sector
        yield Prediction(DataField(False, sector.data))
        yield Prediction(
            CommandResult(Status.GOOD, sector.data, sector.deleted),
            tuple(name for name, holds in faults.items() if holds),
            SectorReadBack(
                stored.written_with, self._design.amplifier, self._track, sector.deleted
            ),
        )

    def _first_id(self) -> Prediction:
        for r in self._sectors:
            if self._findable(r):
                found = bytes([*self._track, r, self._design.geometry.size_code])
                return Prediction(CommandResult(Status.GOOD, found))
        return Prediction(CommandResult(Status.NO_ID))

    def _findable(self, r: int) -> _Stored | None:
        stored = None if self._swamped_by else self._sectors.get(r)
        return stored if stored and stored.damage != "wrong erase type" else None

    def _damage(self, r: int, damage: str) -> None:
        if r in self._sectors:
            self._sectors[r] = replace(self._sectors[r], damage=damage)

    def _change(self) -> Prediction:
        obstacles = self._obstacles
        return Prediction(Changed(frozenset([] if obstacles else [self._track])), obstacles)

    def _write_conditions(self, precompensate: bool) -> WriteConditions:
        design = self._design
        precompensated = precompensate and design.geometry.code == "mfm"
        return WriteConditions(
            design.amplifier, design.drive_type, precompensated, self._spindle_share
        )

    @property
    def _swamped_by(self) -> tuple[str, ...]:
        """Why no field can be read. Weaker interference must do no harm."""
        levels = self._interference
        ports = {
            "supply": levels.supply_vpp >= SWAMPING.supply_vpp,
            "common mode": levels.common_mode_vpp >= SWAMPING.common_mode_vpp,
            "other head": levels.other_head_gain >= SWAMPING.other_head_gain,
        }
        return tuple(f"swamped by {port}" for port, holds in ports.items() if holds)

    @property
    def _obstacles(self) -> tuple[str, ...]:
        """Why a write would leave the disk as it is."""
        reasons = {
            "protected": self._disk is not None and self._disk.protected,
            "deselected": not self._selected,
            f"brown-out {self._design.amplifier}": self._volts < _NO_WRITE_V,
        }
        return tuple(name for name, holds in reasons.items() if holds)

    @property
    def _erase_overrun_bytes(self) -> float:
        """How far the erase gap gets past the end of a write before ERASE falls."""
        design, geometry = self._design, self._design.geometry
        lag_turns = design.medium.erase_gap_um / design.medium.circumference_um(*self._track)
        overrun_us = DriveType(design.drive_type).erase_off_us - lag_turns * 60e6 / geometry.rpm
        return overrun_us * geometry.rate_kbps / 8e3

    @property
    def _track(self) -> Track:
        assert self._cylinder is not None, "the scenario must recalibrate first"
        return self._cylinder, self._side

    @property
    def _sectors(self) -> dict[int, _Stored]:
        return self._image[self._disk.label if self._disk else None, self._track]
