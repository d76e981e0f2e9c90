"""The full chain: write current, magnetization, head voltage, and an amplifier's read path."""

from collections.abc import Iterator

import numpy as np

from fluxbench.drive.contents import Place
from fluxbench.drive.heads import BLOCK_NS, PulseBlock
from fluxbench.drive.motion import Motion
from fluxbench.drive.surface import Surface
from fluxbench.drive.track import SurfaceTrack
from fluxbench.whole_drive.design import AMPLIFIER_RATES_KBPS, require_amplifier_rate
from fluxbench.whole_drive.heads import HeadCarriage
from fluxmodels.amplifiers import Amplifier, amplifier_for
from fluxmodels.amplifiers.transfer import write_gated
from fluxmodels.files.capture import naming
from fluxmodels.flux import NS_PER_MINUTE, Times
from fluxmodels.formatting import mfm_rate_kbps
from fluxmodels.images import GEOMETRIES, Geometry
from fluxmodels.medium import Disk as Coating
from fluxmodels.medium import medium_for

# Where a drive's controller switches the amplifier's filter: cylinder 44 of 80.
_INNER_SHARE = 0.55
_LIKELY_FORMATS = ("ibm.720", "ibm.1200", "ibm.1440")


def require_amplifier(name: str) -> None:
    amplifier_for(name, code="mfm", rate_kbps=AMPLIFIER_RATES_KBPS[0])


class AnalogHead:
    """The format chooses the coating and sets up the amplifier. With none, the first flux does.

    A track goes onto the coating when the head first meets it, and back after each write.
    """

    def __init__(self, surface: Surface, motion: Motion, part: str, seed: int) -> None:
        if surface.geometry:
            with naming(f"{surface.geometry.name} needs amplifier=None"):
                require_amplifier_rate(surface.geometry)
        self._surface = surface
        self._motion = motion
        self._part = part
        self._seed = seed
        self._geometry = surface.geometry
        self._carriage = HeadCarriage(motion.mechanism)
        self._amplifier: Amplifier | None = None
        self._amplifier_rpm = 0.0

    def read(self, place: Place, start_ns: float) -> Iterator[PulseBlock]:
        geometry = self._geometry = self._geometry or _likely_format(self._surface.track(place))
        if geometry is None or self._coating(place, geometry) is None:
            return
        amplifier = self._amplifier
        if amplifier is None or self._amplifier_rpm != self._motion.rpm:
            amplifier = self._fit_amplifier(geometry)
        # After a write, the amplifier's time is at the end of the erase tail.
        start_ns = max(start_ns, amplifier.now_ns)
        amplifier.control(start_ns, side=place[1], inner=_is_inner(place, geometry))
        chain, source = amplifier.read_chain(start_ns), self._carriage.source(place[1])
        while True:
            start_ns += BLOCK_NS
            yield PulseBlock(chain.read(source, start_ns), chain.now_ns)

    def write(self, place: Place, start_ns: float, stop_ns: float, pulses_ns: Times) -> None:
        written = SurfaceTrack((self._motion.spindle.turns(pulses_ns),))
        geometry = self._geometry = (
            self._geometry or _likely_format(written) or _likely_format(self._surface.track(place))
        )
        if geometry is None or (coating := self._coating(place, geometry)) is None:
            return
        medium = coating.medium
        # Erase lags by the time that the disk takes from the write gap to the erase gap.
        lag_revolutions = medium.erase_gap_um / medium.circumference_um(*place)
        spindle = self._motion.spindle
        erase_ns = spindle.time_ns_at(
            spindle.turns(np.array([start_ns, stop_ns])) + lag_revolutions
        )
        amplifier = self._fit_amplifier(geometry)
        amplifier.control(0, side=place[1], inner=_is_inner(place, geometry))
        current = write_gated(amplifier, pulses_ns, (start_ns, stop_ns), tuple(erase_ns))
        self._carriage.record(current)
        revolution_ns = NS_PER_MINUTE / medium.rpm
        self._surface.changed[place] = SurfaceTrack(
            (coating.flux(*place).times_ns / revolution_ns,)
        )

    def _coating(self, place: Place, geometry: Geometry) -> Coating | None:
        """With this track on it; None if the head is past its inner edge."""
        if self._carriage.disk is None:
            medium = medium_for(
                inches=geometry.inches,
                cylinders=geometry.cylinders,
                rate_kbps=mfm_rate_kbps(geometry),
            )
            self._carriage.disk = Coating(medium, seed=self._seed)
        coating = self._carriage.disk
        if place[0] > coating.medium.last:
            return None
        if place not in coating.tracks:
            coating.load(*place, self._surface.track(place).flux(coating.medium.rpm, 1))
        return coating

    def _fit_amplifier(self, geometry: Geometry) -> Amplifier:
        """A fresh part, set up for the highest frequency that this format gives at this speed."""
        rpm = self._amplifier_rpm = self._motion.rpm
        rate_kbps = mfm_rate_kbps(geometry) * rpm / geometry.rpm
        rate_kbps = float(np.clip(rate_kbps, *AMPLIFIER_RATES_KBPS))
        self._amplifier = amplifier_for(
            self._part, code="mfm", rate_kbps=rate_kbps, seed=self._seed
        )
        return self._amplifier


def _is_inner(place: Place, geometry: Geometry) -> bool:
    return place[0] >= _INNER_SHARE * geometry.cylinders


def _likely_format(track: SurfaceTrack) -> Geometry | None:
    """The format that packs its flux about as densely."""
    if (gap_revolutions := track.short_gap_revolutions) is None:
        return None
    return min(
        (GEOMETRIES[name] for name in _LIKELY_FORMATS),
        key=lambda geometry: abs(60_000 * geometry.rate_kbps / geometry.rpm - 1 / gap_revolutions),
    )
