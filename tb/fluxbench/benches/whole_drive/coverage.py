"""Turns each prediction that came true into hits in coverage.csv."""

from pyuvm import uvm_component, uvm_subscriber

from fluxbench.benches.whole_drive.observations import Prediction, Reading
from fluxbench.runner.run import Run
from fluxmodels.images import Geometry

_ZONES = ("outer", "middle", "inner")


class Coverage(uvm_subscriber):
    """A way of writing counts only once a sector written so has been read back."""

    def __init__(self, name: str, parent: uvm_component, run: Run, geometry: Geometry) -> None:
        super().__init__(name, parent)
        self._run = run
        self._geometry = geometry

    def write(self, prediction: Prediction) -> None:
        for fault in prediction.faults:
            self._run.cover("fault", fault)
        if prediction.reading:
            for point, name in self._bins(prediction.reading).items():
                self._run.cover(point, name)

    def _bins(self, reading: Reading) -> dict[str, str]:
        geometry, recording = self._geometry, reading.recording
        signal = f"{geometry.code} {geometry.rate_kbps}"
        cylinder, side = reading.track
        return {
            "written through": f"{recording.amplifier} {signal}",
            "read through": f"{reading.amplifier} {signal}",
            "interchange": f"{recording.amplifier} to {reading.amplifier}",
            "zone": _ZONES[len(_ZONES) * cylinder // geometry.cylinders],
            "side": str(side),
            "drive type": str(recording.drive_type),
            "pre-compensation": f"{geometry.code} {'on' if recording.precompensated else 'off'}",
            "data mark": f"{geometry.code} {'deleted' if reading.deleted else 'normal'}",
        }
