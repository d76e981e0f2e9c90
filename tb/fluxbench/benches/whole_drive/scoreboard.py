"""Holds what the agents see against what the reference predicts."""

from collections import defaultdict, deque

from pyuvm import uvm_analysis_port, uvm_component, uvm_scoreboard, uvm_subscriber

from fluxbench.benches.whole_drive.observations import Observation, Prediction
from fluxbench.benches.whole_drive.reference import Reference
from fluxbench.benches.whole_drive.requests import Request
from fluxbench.whole_drive.design import DriveDesign


class Scoreboard(uvm_scoreboard):
    """Each kind of observation must come in the order of its predictions.

    It raises, because a logged error would leave the test passing. `matched` gives each prediction
    that came true.
    """

    def __init__(self, name: str, parent: uvm_component | None, design: DriveDesign) -> None:
        super().__init__(name, parent)
        self.requested = uvm_subscriber.uvm_AnalysisImp("requested", self, self._predict)
        self.observed = uvm_subscriber.uvm_AnalysisImp("observed", self, self._compare)
        self.matched = uvm_analysis_port("matched", self)
        self._reference = Reference(design)
        self._due: dict[type, deque[tuple[Request, Prediction]]] = defaultdict(deque)
        self._sectors_compared = 0

    def check_phase(self) -> None:
        leftovers = [prediction.observation for due in self._due.values() for _, prediction in due]
        assert not leftovers, f"leftovers, predicted but never seen: {leftovers}"
        assert self._sectors_compared, "nothing compared: no sector was read back"

    def _predict(self, request: Request) -> None:
        for prediction in self._reference.predict(request):
            self._due[type(prediction.observation)].append((request, prediction))

    def _compare(self, seen: Observation) -> None:
        due = self._due[type(seen)]
        assert due, f"leftovers, seen but never predicted: {seen}"
        request, prediction = due.popleft()
        assert seen == prediction.observation, (
            f"mismatch in {type(request).__name__}:\n"
            f"expected {prediction.observation}\n     saw {seen}"
        )
        self._sectors_compared += prediction.read_back is not None
        self.matched.write(prediction)
