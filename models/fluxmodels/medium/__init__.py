"""The disk and its head: write current to magnetization, and magnetization to head voltage."""

from fluxmodels.medium.current import HeadCurrent
from fluxmodels.medium.disk import Disk
from fluxmodels.medium.head import Dropout, Head
from fluxmodels.medium.presets import PRESETS, Medium, medium_for, medium_named
from fluxmodels.medium.spindle import Rotation, Spindle

__all__ = [
    "PRESETS",
    "Disk",
    "Dropout",
    "Head",
    "HeadCurrent",
    "Medium",
    "Rotation",
    "Spindle",
    "medium_for",
    "medium_named",
]
