"""The moving parts of a floppy drive and their sensors, as closed-form functions of time."""

from fluxmodels.mechanism.assembly import Mechanism, Sensors
from fluxmodels.mechanism.settings import Faults, MechanismSettings
from fluxmodels.mechanism.stepper import PHASES

__all__ = ["PHASES", "Faults", "Mechanism", "MechanismSettings", "Sensors"]
