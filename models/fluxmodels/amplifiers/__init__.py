"""Three read/write amplifiers behind one interface, built from shared stages."""

from fluxmodels.amplifiers.amplifier import Amplifier
from fluxmodels.amplifiers.bh6626fs import Bh6626fs
from fluxmodels.amplifiers.catalogue import AMPLIFIERS, amplifier_for
from fluxmodels.amplifiers.chain import ReadChain, Signals, Source
from fluxmodels.amplifiers.ha16642 import Ha16642
from fluxmodels.amplifiers.head_circuit import HeadCircuit
from fluxmodels.amplifiers.networks import LowPass, SeriesNetwork
from fluxmodels.amplifiers.ratings import RangeWarning, Rating
from fluxmodels.amplifiers.settings import CORNERS
from fluxmodels.amplifiers.ssi34p570 import Ssi34p570
from fluxmodels.amplifiers.transfer import read_track, write_track

__all__ = [
    "AMPLIFIERS",
    "CORNERS",
    "Amplifier",
    "Bh6626fs",
    "Ha16642",
    "HeadCircuit",
    "LowPass",
    "RangeWarning",
    "Rating",
    "ReadChain",
    "SeriesNetwork",
    "Signals",
    "Source",
    "Ssi34p570",
    "amplifier_for",
    "read_track",
    "write_track",
]
