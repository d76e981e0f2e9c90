"""Hitachi HA16642: a two-supply amplifier whose filter and differentiator are on the board."""

from typing import ClassVar, Self

from fluxmodels.amplifiers.amplifier import Amplifier
from fluxmodels.amplifiers.chain import ReadPath
from fluxmodels.amplifiers.networks import LowPass, SeriesNetwork
from fluxmodels.amplifiers.settings import CornerTable, at_corner, rated, warn_outside
from fluxmodels.amplifiers.stages import Gain, InputStage
from fluxmodels.amplifiers.writing import DecodedPins, SupplyMonitor, WriteDriver
from fluxmodels.errors import require_positive, require_range

# fmt: off
PARAMETERS: CornerTable = {
    #                            low   typical   high
    "gain":                    (196.0, 202.0,  208.0),
    "emitter_ohm":             (240.0, 250.0,  260.0),
    "bandwidth_mhz":           ( 4.0,    5.0,    6.0),
    "limit_v":                 ( 4.6,    5.0,    5.4),
    "noise_nv_per_root_hz":    ( 3.0,    4.0,    5.0),
    "differentiator_ohm":      (40.0,   50.0,   60.0),
    "offset_ua":               ( 0.2,    0.4,    1.0),
    "latency_ns":              (120.0, 150.0,  180.0),
    "current_scale":           ( 0.95,   1.0,    1.05),
    "current_percent_per_v":   (-1.2,    0.5,    1.2),
    "current_percent_per_c":   (-0.04,   0.02,   0.04),
    "unbalance_percent":       (-0.7,    0.2,    0.7),
    "monitor_5v":              ( 3.6,    3.9,    4.2),
    "monitor_12v":             ( 8.2,    9.0,    9.6),
    "common_write_drop_v":     ( 1.2,    1.0,    0.8),
    "common_read_v":           ( 2.5,    2.7,    2.9),
    "common_off_v":            ( 0.1,    0.3,    0.6),
}
# fmt: on
_FILTER = LowPass.for_signal(250e3)
_DIFFERENTIATOR = SeriesNetwork.for_signal(250e3, c_farad=330e-12)


class Ha16642(Amplifier):
    """The datasheet has no formulas, so the currents and one-shot times are given directly.

    `gain_select_ohm` is in series with the capacitor on OD; without it the gain is greatest.
    """

    NAME = "ha16642"
    PINS: ClassVar = {
        **{"wg_n": 1, "eg_n": 1, "hs": 1, "its": 0, "wd": 1},
        **{"vgg_v": 5.0, "vcc2_v": 12.0},
    }
    ROLES: ClassVar = {
        **{"write": "~wg_n", "erase": "~eg_n", "side": "~hs", "inner": "its"},
        **{"write_data": "~wd", "supply_5v": "vgg_v", "supply_12v": "vcc2_v"},
    }

    def __init__(
        self,
        *,
        gain_select_ohm: float | None = None,
        low_pass: LowPass = _FILTER,
        differentiator: SeriesNetwork = _DIFFERENTIATOR,
        mm1_ns: float = 1300,
        mm2_ns: float = 400,
        low_ma: float = 4.5,
        difference_ma: float = 1.5,
        temperature_c: float = 25,
        corner: str = "typical",
        seed: int = 0,
    ) -> None:
        if gain_select_ohm is not None:
            require_positive("gain_select_ohm", gain_select_ohm)
        require_positive("difference_ma", difference_ma)
        self._gain_select_ohm = gain_select_ohm or 0
        self._low_pass = low_pass
        self._differentiator = differentiator
        self._mm1_ns = rated("mm1_ns", mm1_ns, 1300, 4000)
        self._mm2_ns = rated("mm2_ns", mm2_ns, 150, 1500)
        self._low_ma = rated("low_ma", low_ma, 1, 10)
        self._high_ma = rated("low_ma + difference_ma", low_ma + difference_ma, 1, 10)
        require_range("temperature_c", temperature_c, -55, 125)
        warn_outside("temperature_c", temperature_c, 0, 70)
        self._warmer_c = temperature_c - 25
        self._p = p = at_corner(PARAMETERS, corner)
        self._monitors = {
            "vgg_v": SupplyMonitor(p["monitor_5v"]),
            "vcc2_v": SupplyMonitor(p["monitor_12v"]),
        }
        super().__init__(WriteDriver(unbalance=p["unbalance_percent"] / 100), seed)

    @classmethod
    def for_signal(cls, highest_hz: float, *, corner: str = "typical", seed: int = 0) -> Self:
        return cls(
            low_pass=LowPass.for_signal(highest_hz),
            differentiator=SeriesNetwork.for_signal(highest_hz, c_farad=82.5e-6 / highest_hz),
            mm1_ns=max(1300, 0.55 * 0.5e9 / highest_hz),
            corner=corner,
            seed=seed,
        )

    @property
    def outputs(self) -> dict[str, float]:
        p, state = self._p, self._state
        writing = state.powered and not state.reading
        commons_v = [p["common_off_v"]] * 2
        if writing:
            commons_v[state.side] = self._pins["vcc2_v"] - p["common_write_drop_v"]
        elif state.reading:
            commons_v[state.side] = p["common_read_v"]
        return {
            "com0_v": commons_v[0],
            "com1_v": commons_v[1],
            "rw_sw": int(writing),
            "psm": int(not state.powered),
        }

    def _decode(self) -> DecodedPins:
        pins, p = self._pins, self._p
        powered = all(monitor.sense(pins[pin]) for pin, monitor in self._monitors.items())
        drift_percent = (
            p["current_percent_per_v"] * (pins["vcc2_v"] - 12)
            + p["current_percent_per_c"] * self._warmer_c
        )
        write_ma = self._low_ma if pins["its"] else self._high_ma
        return DecodedPins(
            side=int(not pins["hs"]),
            write_gate=not pins["wg_n"],
            erase_gate=not pins["eg_n"],
            write_ma=write_ma * p["current_scale"] * (1 + drift_percent / 100),
            powered=powered,
            reading=powered and bool(pins["wg_n"] and pins["eg_n"]),
        )

    def _read_path(self, step_ns: float) -> ReadPath:
        p = self._p
        latency_ns = min(p["latency_ns"], self._mm1_ns)
        return ReadPath(
            input=InputStage(
                noise_nv_per_root_hz=p["noise_nv_per_root_hz"], rng=self._rng, step_ns=step_ns
            ),
            stages={
                "preamplifier": Gain(
                    p["gain"] / (1 + self._gain_select_ohm / p["emitter_ohm"]),
                    bandwidth_hz=1e6 * p["bandwidth_mhz"],
                    limit_v=p["limit_v"],
                    step_ns=step_ns,
                ),
                "filter": self._low_pass.stage(step_ns),
                "differentiator": self._differentiator.stage(p["differentiator_ohm"], step_ns),
            },
            offset=1e-6 * p["offset_ua"],
            # The decision falls a little before MM1 ends, so MM1 may last a whole half cycle.
            hold_ns=self._mm1_ns - latency_ns,
            latency_ns=latency_ns,
            pulse_ns=self._mm2_ns,
        )
