"""Turns each prediction that came true into hits in coverage.csv."""

from pyuvm import uvm_component, uvm_subscriber

from fluxbench.benches.whole_drive.observations import Prediction, SectorReadBack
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
        if prediction.read_back:
            for point, name in self._bins(prediction.read_back).items():
                self._run.cover(point, name)

    def _bins(self, read_back: SectorReadBack) -> dict[str, str]:
        geometry, written_with = self._geometry, read_back.written_with
        signal = f"{geometry.code} {geometry.rate_kbps}"
        cylinder, side = read_back.track
        return {
            "written through": f"{written_with.amplifier} {signal}",
            "read through": f"{read_back.amplifier} {signal}",
            "interchange": f"{written_with.amplifier} to {read_back.amplifier}",
            "zone": _ZONES[len(_ZONES) * cylinder // geometry.cylinders],
            "side": str(side),
            "drive type": str(written_with.drive_type),
            "pre-compensation": f"{geometry.code} {'on' if written_with.precompensated else 'off'}",
            "data mark": f"{geometry.code} {'deleted' if read_back.deleted else 'normal'}",
        }
