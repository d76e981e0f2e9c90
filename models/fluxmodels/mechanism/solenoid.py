"""The head-load solenoid."""

from typing import NamedTuple

from fluxmodels.mechanism.settings import NS_PER_MS, MechanismSettings
from fluxmodels.mechanism.timeline import Timeline


class _Stroke(NamedTuple):
    energised: bool
    was_loaded: bool


class Solenoid:
    """The head lands, or lifts, once the current has been on, or off, for long enough."""

    def __init__(self, settings: MechanismSettings) -> None:
        self._settings = settings
        self._strokes = Timeline(_Stroke(energised=False, was_loaded=False))

    def drive(self, time_ns: float, energised: bool) -> None:
        if bool(energised) != self._strokes.states[-1].energised:
            self._strokes.append(time_ns, _Stroke(bool(energised), self.loaded(time_ns)))

    def loaded(self, time_ns: float) -> bool:
        stroke, elapsed_ns = self._strokes.at(time_ns)
        settings = self._settings
        stroke_ms = settings.head_load_ms if stroke.energised else settings.head_unload_ms
        return stroke.energised if elapsed_ns >= stroke_ms * NS_PER_MS else stroke.was_loaded
