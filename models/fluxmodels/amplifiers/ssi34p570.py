"""Silicon Systems 34P570: a two-stage amplifier whose times and current are all set by parts."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from fluxmodels.amplifiers.amplifier import Amplifier
from fluxmodels.amplifiers.board import ROOM_C, TTL_HIGH_V, TTL_LOW_V, Board
from fluxmodels.amplifiers.chain import ReadPath
from fluxmodels.amplifiers.filters import Samples
from fluxmodels.amplifiers.head_circuit import HeadCircuit
from fluxmodels.amplifiers.networks import LowPass, SeriesNetwork
from fluxmodels.amplifiers.ratings import RatingLog
from fluxmodels.amplifiers.settings import CornerTable, at_corner
from fluxmodels.amplifiers.stages import Gain, InputStage, LimitedDifferentiator
from fluxmodels.amplifiers.writing import CapacitorTimer, DecodedPins, SupplyMonitor, WriteDriver
from fluxmodels.errors import require_positive

# fmt: off
PARAMETERS: CornerTable = {
    #                            low   typical   high
    "preamp_input_ohm":        (24e3,   30e3,   36e3),
    "preamp_output_ohm":       (40.0,   50.0,   60.0),
    "preamp_gain":             (92.0,  103.0,  114.0),
    "preamp_bandwidth_mhz":    ( 3.6,    5.0,    6.5),
    "preamp_limit_v":          ( 2.0,    2.3,    2.6),
    "noise_nv_per_root_hz":    ( 4.0,    6.0,    9.0),
    "crosstalk_db":            (44.0,   50.0,   56.0),
    "common_mode_db":          (54.0,   60.0,   66.0),
    "supply_db":               (55.0,   62.0,   68.0),
    "postamp_input_ohm":       (12e3,   15e3,   18e3),
    "postamp_gain":            ( 9.0,   10.0,   11.0),
    "postamp_bandwidth_mhz":   ( 3.6,    5.0,    6.5),
    "postamp_limit_v":         ( 4.0,    4.5,    5.0),
    "rg_source_ohm":           (9500.0, 8000.0, 6800.0),
    "differentiator_ohm":      (40.0,   50.0,   60.0),
    "network_limit_ma":        ( 1.2,    1.4,    1.6),
    "offset_ua":               ( 2.0,    3.5,    5.5),
    "tdf_scale":               ( 0.89,   1.0,    1.11),
    "latency_ns":              (20.0,   28.0,   36.0),
    "pulse_scale":             ( 0.85,   1.0,    1.15),
    "reference_v":             ( 2.22,   2.3,    2.38),
    "boost":                   ( 1.27,   1.3,    1.33),
    "saturation_v":            ( 3.2,    2.8,    2.4),
    "erase_switch_ohm":        ( 4.0,    6.0,    9.0),
    "unbalance_percent":       (-0.7,    0.2,    0.7),
    "erase_scale":             ( 0.89,   1.0,    1.11),
    "vcc_off_v":               ( 4.1,    4.35,   4.6),
    "vdd_off_v":               ( 9.9,   10.5,   11.1),
    "tap_write_drop_v":        ( 1.3,    1.0,    0.7),
    "tap_read_v":              ( 1.4,    1.5,    1.6),
}
# fmt: on
_FILTER = LowPass.for_signal(250e3)
_DIFFERENTIATOR = SeriesNetwork(c_farad=240e-12)
_NS_PER_OHM_FARAD = 0.58e9
_TD_PIN_FARAD = 10e-12
_PW_PIN_FARAD = 8e-12
_PW_FIXED_NS = 20
# Of the PLCC, which runs hotter than the DIP.
_JUNCTION_C_PER_MW = 0.065


class Ssi34p570(Amplifier):
    """The defaults are the datasheet's test circuit; `rg_ohm=None` leaves G1 and G2 open.

    Only `erase_ohm` is larger, so that the centre tap can feed any write current beside it.
    With `ce_farad=None` erase follows write with no delay. With `external_erase` it follows the
    `rece` pin instead.
    """

    NAME = "ssi34p570"
    PINS: ClassVar = {"rw": 1, "hs": 0, "cb": 0, "rece": 0, "wdi": 1, "vcc_v": 5.0, "vdd_v": 12.0}
    ROLES: ClassVar = {
        **{"write": "~rw", "erase": "rece", "side": "hs", "inner": "~cb"},
        **{"write_data": "~wdi", "supply_5v": "vcc_v", "supply_12v": "vdd_v"},
    }

    def __init__(
        self,
        *,
        rg_ohm: float | None = None,
        low_pass: LowPass = _FILTER,
        differentiator: SeriesNetwork = _DIFFERENTIATOR,
        rtd_ohm: float = 7500,
        ctd_farad: float = 100e-12,
        rpw_ohm: float = 7500,
        cpw_farad: float = 47e-12,
        rw_ohm: float = 430,
        red_ohm: float = 62_000,
        reh_ohm: float = 62_000,
        ce_farad: float | None = 12e-9,
        external_erase: bool = False,
        corner: str = "typical",
        seed: int = 0,
        head: HeadCircuit | None = None,
        erase_ohm: float = 300,
        temperature_c: float = ROOM_C,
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
        log.setting("temperature_range", "temperature_c", temperature_c, 0, 70)
        log.setting("max_storage_temperature", "temperature_c", temperature_c, -65, 130)
        log.setting("vih", "logic_high_v", logic_high_v, low=2)
        log.setting("vil", "logic_low_v", logic_low_v, high=0.8)
        log.setting("schmitt_falling", "logic_low_v", logic_low_v, high=0.6)
        log.setting("max_logic_input", "logic_low_v", logic_low_v, low=-0.5)
        log.setting("max_logic_input", "logic_high_v", logic_high_v, high=7)
        self._p = p = at_corner(PARAMETERS, corner)
        self._postamp_gain = p["postamp_gain"]
        if rg_ohm is not None:
            require_positive("rg_ohm", rg_ohm)
            self._postamp_gain *= rg_ohm / (p["rg_source_ohm"] + rg_ohm)
        self._low_pass = low_pass
        self._differentiator = differentiator
        log.component("delay_range", "rtd_ohm", rtd_ohm, 5e3, 10e3)
        log.component("delay_range", "ctd_farad", ctd_farad, 56e-12, 240e-12)
        log.component("pulse_range", "rpw_ohm", rpw_ohm, 5e3, 10e3)
        log.component("pulse_range", "cpw_farad", cpw_farad, 36e-12, 200e-12)
        log.component("write_range", "rw_ohm", rw_ohm, 180, 820)
        log.component("erase_range", "red_ohm", red_ohm, 39e3, 82e3)
        require_positive("reh_ohm", reh_ohm)
        hold_ohm = log.component("erase_range", "red_ohm + reh_ohm", red_ohm + reh_ohm, 78e3, 164e3)
        self._hold_ns = _NS_PER_OHM_FARAD * rtd_ohm * (ctd_farad + _TD_PIN_FARAD)
        self._pulse_ns = _NS_PER_OHM_FARAD * rpw_ohm * (cpw_farad + _PW_PIN_FARAD)
        self._write_ma = 1e3 * p["reference_v"] / rw_ohm
        erase_timer = None
        if ce_farad is not None:
            log.component("erase_range", "ce_farad", ce_farad, 1.5e-9, 43e-9)
            ns_per_ohm = 1e9 * ce_farad * p["erase_scale"]
            if not external_erase:
                erase_timer = CapacitorTimer(red_ohm * ns_per_ohm, hold_ohm * ns_per_ohm)
        self._external_erase = external_erase
        self._monitors = {
            "vcc_v": SupplyMonitor(p["vcc_off_v"]),
            "vdd_v": SupplyMonitor(p["vdd_off_v"]),
        }
        driver = WriteDriver(head, unbalance=p["unbalance_percent"] / 100, erase_timer=erase_timer)
        super().__init__(board, driver, log, seed)

    @classmethod
    def components_for(cls, highest_hz: float) -> dict[str, Any]:
        ctd_farad = 0.5 * 0.5e9 / highest_hz / (_NS_PER_OHM_FARAD * 10e3) - _TD_PIN_FARAD
        return {
            "head": HeadCircuit(),
            "low_pass": LowPass.for_signal(highest_hz),
            "differentiator": SeriesNetwork.for_signal(highest_hz, c_farad=60e-6 / highest_hz),
            "rtd_ohm": 10e3,
            "ctd_farad": min(ctd_farad, 240e-12),
            "rw_ohm": 470,
            "external_erase": True,
        }

    @property
    def _write_tap_v(self) -> float:
        return self._pins["vdd_v"] - self._p["tap_write_drop_v"]

    @property
    def outputs(self) -> dict[str, float]:
        tap_v = self._write_tap_v if self.idle_from_ns > self.now_ns else self._p["tap_read_v"]
        return {"vct_v": tap_v if self._state.powered else 0.0}

    def _decode(self) -> DecodedPins:
        pins, p = self._pins, self._p
        powered = all(monitor.sense(pins[pin]) for pin, monitor in self._monitors.items())
        return DecodedPins(
            side=int(pins["hs"]),
            write_gate=not pins["rw"],
            erase_gate=bool(pins["rece"]) if self._external_erase else not pins["rw"],
            drive=self.board.drive(
                self._write_ma * (p["boost"] if pins["cb"] else 1),
                tap_v=self._write_tap_v,
                saturation_v=p["saturation_v"],
                erase_switch_ohm=p["erase_switch_ohm"],
            ),
            powered=powered,
            reading=powered and bool(pins["rw"]),
        )

    def _check_ratings(self) -> None:
        log, state = self._log, self._state
        vcc_v, vdd_v = self._pins["vcc_v"], self._pins["vdd_v"]
        log.supply("vcc_range", "vcc_v", vcc_v, 4.75, 5.25)
        log.supply("vdd_range", "vdd_v", vdd_v, 11.4, 12.6)
        log.supply("max_vcc", "vcc_v", vcc_v, high=7)
        log.supply("max_vdd", "vdd_v", vdd_v, high=14)
        tap_ma = self.write_ma + self.erase_ma
        log.check("tap_current", "the tap's current", tap_ma, "mA", high=60, keyword="erase_ohm")
        icc_ma, idd_ma = (38, 24) if state.write_gate else (35, 26)
        power_mw = vcc_v * icc_ma + vdd_v * idd_ma + state.driver_mw(vdd_v)
        log.check("max_power", "the dissipation", power_mw, "mW", high=800)
        junction_c = self.board.temperature_c + _JUNCTION_C_PER_MW * power_mw
        log.check("max_junction_temperature", "the junction", junction_c, "C", high=130)

    def _check_signals(self, signals: Mapping[str, Samples]) -> None:
        what = "the differentiator's current"
        peak_ma = 1e3 * np.abs(signals["differentiator"]).max()
        self._log.check("network_current", what, peak_ma, "mA", high=1, keyword="differentiator")
        for row, what, stage, most_vpp, keyword in (
            ("preamp_swing", "the preamplifier's output", "preamplifier", 2.5, ""),
            ("postamp_input", "the postamplifier's input", "filter", 2.5, "low_pass"),
            ("postamp_swing", "the postamplifier's output", "postamplifier", 5, "rg_ohm"),
        ):
            self._log.swing(row, what, signals.get(stage, 0), most_vpp, "Vpp", keyword)

    def read_path(self, step_ns: float) -> ReadPath:
        p, head = self._p, self.board.head
        offset_a = 1e-6 * p["offset_ua"]
        return ReadPath(
            head=head.stage(step_ns, load_ohm=p["preamp_input_ohm"]) if head else None,
            input=InputStage(
                noise_nv_per_root_hz=p["noise_nv_per_root_hz"],
                crosstalk_db=p["crosstalk_db"],
                common_mode_db=p["common_mode_db"],
                supply_db=p["supply_db"],
                rng=self._rng,
                step_ns=step_ns,
            ),
            stages={
                "preamplifier": Gain(
                    p["preamp_gain"],
                    bandwidth_hz=1e6 * p["preamp_bandwidth_mhz"],
                    limit_v=p["preamp_limit_v"],
                    step_ns=step_ns,
                ),
                "filter": self._low_pass.stage(
                    step_ns, source_ohm=p["preamp_output_ohm"], load_ohm=p["postamp_input_ohm"]
                ),
                "postamplifier": Gain(
                    self._postamp_gain,
                    bandwidth_hz=1e6 * p["postamp_bandwidth_mhz"],
                    limit_v=p["postamp_limit_v"],
                    step_ns=step_ns,
                ),
                "differentiator": LimitedDifferentiator(
                    self._differentiator,
                    source_ohm=p["differentiator_ohm"],
                    limit_a=1e-3 * p["network_limit_ma"],
                    offset_a=offset_a,
                    step_ns=step_ns,
                ),
            },
            offset=offset_a,
            hold_ns=self._hold_ns * p["tdf_scale"],
            # With the lag of the postamplifier, this is the fixed 50 ns of the delay formula.
            latency_ns=p["latency_ns"],
            pulse_ns=(self._pulse_ns + _PW_FIXED_NS) * p["pulse_scale"],
            check=self._check_signals,
        )
