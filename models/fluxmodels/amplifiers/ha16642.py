"""Hitachi HA16642: a two-supply amplifier whose filter and differentiator are on the board."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np

from fluxmodels.amplifiers.amplifier import Amplifier
from fluxmodels.amplifiers.board import ROOM_C, TTL_HIGH_V, TTL_LOW_V, Board
from fluxmodels.amplifiers.chain import ReadPath
from fluxmodels.amplifiers.filters import Samples
from fluxmodels.amplifiers.head_circuit import HeadCircuit
from fluxmodels.amplifiers.networks import LowPass, SeriesNetwork
from fluxmodels.amplifiers.ratings import RatingLog
from fluxmodels.amplifiers.settings import CornerTable, at_corner
from fluxmodels.amplifiers.stages import Gain, InputStage
from fluxmodels.amplifiers.writing import DecodedPins, SupplyMonitor, WriteDriver
from fluxmodels.errors import require_positive

# fmt: off
PARAMETERS: CornerTable = {
    #                            low   typical   high
    "gain":                    (196.0, 202.0,  208.0),
    "emitter_ohm":             (240.0, 250.0,  260.0),
    "bandwidth_mhz":           ( 4.0,    5.0,    6.0),
    "limit_v":                 ( 4.6,    5.0,    5.4),
    "noise_nv_per_root_hz":    ( 3.0,    4.0,    5.0),
    "rejection_db":            (44.0,   50.0,   56.0),
    "differentiator_ohm":      (40.0,   50.0,   60.0),
    "offset_ua":               ( 0.2,    0.4,    1.0),
    "latency_ns":              (120.0, 150.0,  180.0),
    "current_scale":           ( 0.95,   1.0,    1.05),
    "current_percent_per_v":   (-1.2,    0.5,    1.2),
    "current_percent_per_c":   (-0.04,   0.02,   0.04),
    "saturation_v":            ( 1.2,    1.0,    0.8),
    "erase_switch_ohm":        ( 2.0,    3.0,    4.5),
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
        temperature_c: float = ROOM_C,
        corner: str = "typical",
        seed: int = 0,
        head: HeadCircuit | None = None,
        erase_ohm: float = 150,
        logic_low_v: float = TTL_LOW_V,
        logic_high_v: float = TTL_HIGH_V,
    ) -> None:
        board = Board(
            head=head,
            erase_ohm=erase_ohm,
            temperature_c=temperature_c,
            logic_low_v=logic_low_v,
            logic_high_v=logic_high_v,
        )
        log = RatingLog(self.NAME)
        if gain_select_ohm is not None:
            require_positive("gain_select_ohm", gain_select_ohm)
        require_positive("difference_ma", difference_ma)
        self._gain_select_ohm = gain_select_ohm or 0
        self._low_pass = low_pass
        self._differentiator = differentiator
        self._mm1_ns = log.component("t1", "mm1_ns", mm1_ns, 1300, 4000)
        self._mm2_ns = log.component("t2", "mm2_ns", mm2_ns, 150, 1500)
        self._low_ma = log.component("IWT", "low_ma", low_ma, 1, 10)
        self._high_ma = low_ma + difference_ma
        log.setting("IWT", "low_ma + difference_ma", self._high_ma, high=10)
        log.setting("max_operating_temperature", "temperature_c", temperature_c, 0, 70)
        log.setting("max_storage_temperature", "temperature_c", temperature_c, -55, 125)
        log.setting("VIH", "logic_high_v", logic_high_v, low=2)
        log.setting("VIL", "logic_low_v", logic_low_v, high=0.8)
        log.setting("VIHS", "logic_high_v", logic_high_v, low=2)
        log.setting("VILS", "logic_low_v", logic_low_v, high=0.5)
        self._p = p = at_corner(PARAMETERS, corner)
        self._monitors = {
            "vgg_v": SupplyMonitor(p["monitor_5v"]),
            "vcc2_v": SupplyMonitor(p["monitor_12v"]),
        }
        driver = WriteDriver(head, unbalance=p["unbalance_percent"] / 100)
        super().__init__(board, driver, log, seed)

    @classmethod
    def components_for(cls, highest_hz: float) -> dict[str, Any]:
        return {
            "head": HeadCircuit(),
            "low_pass": LowPass.for_signal(highest_hz),
            "differentiator": SeriesNetwork.for_signal(highest_hz, c_farad=82.5e-6 / highest_hz),
            "mm1_ns": max(1300, 0.55 * 0.5e9 / highest_hz),
        }

    @classmethod
    def for_signal(cls, highest_hz: float, **settings: Any) -> Self:
        """Both one-shots' ranges end sooner at a higher frequency."""
        part = super().for_signal(highest_hz, **settings)
        for row, keyword, time_ns, most_ns in (
            ("t1", "mm1_ns", part._mm1_ns, 4000 * 125e3 / highest_hz),
            ("t2", "mm2_ns", part._mm2_ns, 1500 * 125e3 / highest_hz),
        ):
            what = f"{keyword} at {highest_hz / 1e3:g} kHz"
            part._log.check(row, what, time_ns, "ns", high=most_ns, keyword=keyword)
        return part

    @property
    def _write_tap_v(self) -> float:
        return self._pins["vcc2_v"] - self._p["common_write_drop_v"]

    @property
    def outputs(self) -> dict[str, float]:
        p, state = self._p, self._state
        writing = state.powered and not state.reading
        commons_v = [p["common_off_v"]] * 2
        if writing:
            commons_v[state.side] = self._write_tap_v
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
            + p["current_percent_per_c"] * self.board.above_room_c
        )
        write_ma = self._low_ma if pins["its"] else self._high_ma
        return DecodedPins(
            side=int(not pins["hs"]),
            write_gate=not pins["wg_n"],
            erase_gate=not pins["eg_n"],
            drive=self.board.drive(
                write_ma * p["current_scale"] * (1 + drift_percent / 100),
                tap_v=self._write_tap_v,
                saturation_v=p["saturation_v"],
                erase_switch_ohm=p["erase_switch_ohm"],
            ),
            powered=powered,
            reading=powered and bool(pins["wg_n"] and pins["eg_n"]),
        )

    def _check_ratings(self) -> None:
        log, state = self._log, self._state
        vgg_v, vcc2_v = self._pins["vgg_v"], self._pins["vcc2_v"]
        log.supply("vgg_range", "vgg_v", vgg_v, 4.5, 5.5)
        log.supply("vcc_range", "vcc2_v", vcc2_v, 10.5, 13.5)
        log.supply("max_vcc1", "vgg_v", vgg_v, high=7)
        log.supply("max_vcc2", "vcc2_v", vcc2_v, high=16)
        log.check("max_write", "the write current", self.write_ma, "mA", high=15, keyword="low_ma")
        for row in ("IER", "max_erase"):
            log.check(row, "the erase current", self.erase_ma, "mA", high=120, keyword="erase_ohm")
        for row in ("ICOM", "max_common"):
            common_ma = self.write_ma + self.erase_ma
            log.check(row, "the current from COM", common_ma, "mA", high=150, keyword="erase_ohm")
        igg_ma, icc_ma = (33, 16) if state.write_gate else (36, 25)
        power_mw = vgg_v * igg_ma + vcc2_v * icc_ma + state.driver_mw(vcc2_v)
        log.check("max_power", "the dissipation", power_mw, "mW", high=800)

    def _check_input(self, signals: Mapping[str, Samples]) -> None:
        """The centre tap sets the level of both input pins."""
        across_v = np.abs(signals.get("head", 0)).max()
        levels_v = self._p["common_read_v"] + np.asarray(signals.get("common_mode", 0))
        self._log.check("max_differential_input", "the head signal", across_v, "V", high=5)
        self._log.swing("THD", "the head signal", signals.get("head", 0), 10, "mVpp")
        for level_v, sign in ((levels_v.min(), -1), (levels_v.max(), 1)):
            self._log.check("VCM", "the common-mode input", level_v, "V", low=2, high=3.4)
            pin_v = level_v + sign * across_v / 2
            self._log.check("max_input", "the level of an input", pin_v, "V", low=-0.2, high=7)

    def read_path(self, step_ns: float) -> ReadPath:
        p, head = self._p, self.board.head
        return ReadPath(
            head=head.stage(step_ns) if head else None,
            input=InputStage(
                noise_nv_per_root_hz=p["noise_nv_per_root_hz"],
                crosstalk_db=p["rejection_db"],
                common_mode_db=p["rejection_db"],
                supply_db=p["rejection_db"],
                rng=self._rng,
                step_ns=step_ns,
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
            hold_ns=self._mm1_ns - p["latency_ns"],
            latency_ns=p["latency_ns"],
            pulse_ns=self._mm2_ns,
            check=self._check_input,
        )
