"""The coverage plan, and the subscriber that samples it for each prediction that came true."""

from pyuvm import uvm_component, uvm_subscriber

from fluxbench.benches.whole_drive.observations import Prediction, SectorReadBack
from fluxbench.runner.coverage import Cover
from fluxbench.runner.run import Run
from fluxmodels.amplifiers import AMPLIFIERS
from fluxmodels.images import Geometry

_SIGNALS = ("fm 125", "fm 250", "mfm 250", "mfm 500")
_ZONES = ("outer", "middle", "inner")

WRITTEN_THROUGH = Cover("written through", AMPLIFIERS, _SIGNALS)
READ_THROUGH = Cover("read through", AMPLIFIERS, _SIGNALS)
INTERCHANGE = Cover("interchange", AMPLIFIERS, AMPLIFIERS, joint=" to ")
ZONE = Cover("zone", _ZONES)
SIDE = Cover("side", (0, 1))
DRIVE_TYPE = Cover("drive type", range(16))
PRECOMPENSATION = Cover(
    "pre-compensation",
    ("mfm", "fm"),
    ("off", "on"),
    excluded={"fm on": "The Am9582 does not pre-compensate FM"},
)
DATA_MARK = Cover("data mark", ("fm", "mfm"), ("normal", "deleted"))
FAULT = Cover(
    "fault",
    (
        *("protected", "deselected", *(f"brown-out {part}" for part in AMPLIFIERS)),
        *("power off", "power lost in a write", "ejected", "unformatted track"),
        *("rewritten at another speed", "damaged mark", "damaged mark dumped"),
        *("dropout", "wrong erase type"),
        *(f"interference rejected by {part}" for part in AMPLIFIERS),
        *(f"swamped by {port}" for port in ("supply", "common mode", "other head")),
    ),
)


class CoverageCollector(uvm_subscriber):
    """A way of writing counts only once a sector written so has been read back."""

    def __init__(self, name: str, parent: uvm_component, run: Run, geometry: Geometry) -> None:
        super().__init__(name, parent)
        self._run = run
        self._geometry = geometry

    def write(self, prediction: Prediction) -> None:
        for fault in prediction.faults:
            FAULT.sample(self._run, fault)
        if prediction.read_back:
            self._sample(prediction.read_back)

    def _sample(self, read_back: SectorReadBack) -> None:
        run, geometry, written = self._run, self._geometry, read_back.written_with
        code, (cylinder, side) = str(geometry.code), read_back.track
        signal = f"{code} {geometry.rate_kbps}"
        WRITTEN_THROUGH.sample(run, written.amplifier, signal)
        READ_THROUGH.sample(run, read_back.amplifier, signal)
        INTERCHANGE.sample(run, written.amplifier, read_back.amplifier)
        ZONE.sample(run, _ZONES[len(_ZONES) * cylinder // geometry.cylinders])
        SIDE.sample(run, side)
        DRIVE_TYPE.sample(run, written.drive_type)
        PRECOMPENSATION.sample(run, code, "on" if written.precompensated else "off")
        DATA_MARK.sample(run, code, "deleted" if read_back.deleted else "normal")
