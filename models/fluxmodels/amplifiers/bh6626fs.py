"""Rohm BH6626FS: a 5 V amplifier whose active filter and write current follow its mode pins."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from fluxmodels.amplifiers.amplifier import Amplifier
from fluxmodels.amplifiers.board import ROOM_C, TTL_HIGH_V, TTL_LOW_V, Board
from fluxmodels.amplifiers.chain import ReadPath
from fluxmodels.amplifiers.filters import Filter, Samples, resonance
from fluxmodels.amplifiers.head_circuit import HeadCircuit
from fluxmodels.amplifiers.ratings import OFF_BELOW_V, RatingLog
from fluxmodels.amplifiers.settings import CornerTable, at_corner, from_db
from fluxmodels.amplifiers.stages import Gain, InputStage, Overload
from fluxmodels.amplifiers.writing import DecodedPins, SupplyMonitor, WriteDriver, turn_on_delay

# fmt: off
PARAMETERS: CornerTable = {
    #                            low   typical   high
    "gain_error_db":           (-1.5,    0.0,    1.5),
    "bias_percent_per_v":      ( 0.5,    1.0,    1.5),
    "bias_percent_per_c":      (-0.02,  -0.03,  -0.04),
    "input_ohm":               (3700.0, 4000.0, 4300.0),
    "bandwidth_mhz":           ( 4.0,    5.0,    6.0),
    "limit_v":                 ( 0.9,    1.0,    1.1),
    "noise_nv_per_root_hz":    ( 2.0,    2.5,    3.3),
    "crosstalk_db":            (54.0,   60.0,   66.0),
    "common_mode_db":          (55.0,   62.0,   68.0),
    "supply_db":               (44.0,   50.0,   56.0),
    "f0_scale":                ( 0.93,   1.0,    1.07),
    "offset_mv":               ( 0.4,    0.8,    1.3),
    "tdf_scale":               ( 0.93,   1.0,    1.07),
    "pulse_ns":                (300.0, 400.0,  500.0),
    "current_scale":           ( 0.95,   1.0,    1.05),
    "current_percent_per_v":   (-3.0,   -0.8,    2.0),
    "reference_percent_per_c": (-0.01,  -0.015, -0.02),
    "saturation_v":            ( 0.3,    0.4,    0.8),
    "erase_switch_ohm":        ( 4.0,    5.0,   12.0),
    "unbalance_percent":       (-0.7,    0.2,    0.7),
    "inhibit_v":               ( 3.68,   3.85,   4.02),
    "flag_v":                  ( 3.55,   3.72,   3.89),
    "hysteresis_v":            ( 0.12,   0.2,    0.24),
    "write_delay_us":          ( 0.5,    1.0,    3.0),
    "erase_delay_us":          ( 1.0,    2.0,    5.0),
    "overload_mv":             (40.0,   50.0,   60.0),
    "power_save_decay_us":     (40.0,   60.0,   80.0),
    "write_decay_us":          (12.0,   18.0,   24.0),
    "erase_decay_us":          ( 1.0,    1.4,    1.8),
    "switch_decay_us":         ( 2.0,    3.0,    4.0),
}
# fmt: on


class FilterShape(NamedTuple):
    """A band-pass section, and a low-pass section at `ratio` times its frequency."""

    band_q: float
    ratio: float
    low_q: float
    peak_db: float


class ModeSettings(NamedTuple):
    """f0 is `f0_khz_kohm / (RRCC + 0.09 k)`; the TDF is `tdf_ns_per_kohm * RRCC + tdf_ns`."""

    gain_db: float
    f0_khz_kohm: float
    shape: FilterShape
    tdf_ns_per_kohm: float
    tdf_ns: float
    write_ratio: float


BUTTERWORTH = FilterShape(0.541, 1.0, 1.307, -1.4)
CHEBYSHEV = FilterShape(0.619, 1.461, 2.183, 0.6)
OPTION = FilterShape(0.53, 1.05, 1.0, -0.2)

# fmt: off
MODES = {
    "1mb_outer":  ModeSettings(49, 412, BUTTERWORTH, 939, 667, 1.0),
    "1mb_inner":  ModeSettings(52, 439, BUTTERWORTH, 939, 667, 0.733),
    "2mb_outer":  ModeSettings(49, 790, BUTTERWORTH, 403, 474, 0.433),
    "2mb_inner":  ModeSettings(52, 867, CHEBYSHEV,   403, 474, 0.318),
    "opt1_outer": ModeSettings(46, 732, OPTION,      403, 474, 1.0),
    "opt1_inner": ModeSettings(49, 836, BUTTERWORTH, 403, 474, 0.733),
    "opt2_outer": ModeSettings(46, 732, OPTION,      403, 474, 0.733),
    "opt2_inner": ModeSettings(49, 732, OPTION,      403, 474, 0.733),
}
# fmt: on
# By gain in dB: the row that limits the input, and its mVpp.
_LINEAR_INPUTS = {46.0: ("VIN1", 5.0), 49: ("VIN2", 3.5), 52: ("VIN3", 2.0)}
_RCC_PIN_OHM = 90
_WCC_MILLIVOLTS = 24_000


class Bh6626fs(Amplifier):
    """`rrcc_ohm` sets the filter and the time-domain filter, `rwcc_ohm` the write current."""

    NAME = "bh6626fs"
    PINS: ClassVar = {
        **{"xhd": 1, "fc": 0, "xgr": 1, "xtr": 0, "xps": 1, "wcc": 1},
        **{"xwg": 1, "xeg": 1, "xs1": 1, "xwd": 1, "vcc_v": 5.0},
    }
    ROLES: ClassVar = {
        **{"write": "~xwg", "erase": "~xeg", "side": "~xs1", "inner": "xtr"},
        **{"write_data": "~xwd", "supply_5v": "vcc_v"},
    }

    def __init__(
        self,
        *,
        rrcc_ohm: float = 2000,
        rwcc_ohm: float = 2400,
        corner: str = "typical",
        seed: int = 0,
        head: HeadCircuit | None = None,
        erase_ohm: float = 150,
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
        # These keep every mode's f0 in 0.1 to 0.5 MHz, and the full current in 2 to 20 mA.
        self._rrcc_ohm = log.component("f0_range", "rrcc_ohm", rrcc_ohm, 1644, 4030)
        self._rwcc_ohm = log.component("IWR", "rwcc_ohm", rwcc_ohm, 1200, 12_000)
        log.setting("max_operating_temperature", "temperature_c", temperature_c, 0, 70)
        log.setting("max_storage_temperature", "temperature_c", temperature_c, -55, 125)
        log.setting("VIH", "logic_high_v", logic_high_v, low=2)
        log.setting("VIL", "logic_low_v", logic_low_v, high=0.8)
        log.setting("max_logic_input", "logic_low_v", logic_low_v, low=-0.5)
        self._p = p = at_corner(PARAMETERS, corner)
        # One reference voltage sets the write current and both supply thresholds.
        self._reference = 1 + p["reference_percent_per_c"] / 100 * board.above_room_c
        self._inhibit = SupplyMonitor(p["inhibit_v"] * self._reference, p["hysteresis_v"])
        self._flag = SupplyMonitor(p["flag_v"] * self._reference, p["hysteresis_v"])
        self._overloads: dict[str, Overload] = {}
        driver = WriteDriver(
            head,
            unbalance=p["unbalance_percent"] / 100,
            write_timer=turn_on_delay(1e3 * p["write_delay_us"]),
            erase_timer=turn_on_delay(1e3 * p["erase_delay_us"]),
        )
        super().__init__(board, driver, log, seed)

    @classmethod
    def components_for(cls, highest_hz: float) -> dict[str, Any]:
        rated_hz = 250e3 if highest_hz > 150e3 else 125e3
        rrcc_ohm = (2000 + _RCC_PIN_OHM) * rated_hz / highest_hz - _RCC_PIN_OHM
        return {"head": HeadCircuit(), "rrcc_ohm": rrcc_ohm}

    @classmethod
    def for_signal(cls, highest_hz: float, **settings: Any) -> Self:
        part = super().for_signal(highest_hz, **settings)
        part.set_pins(0, xhd=highest_hz <= 150e3)
        part._overloads.clear()
        return part

    @property
    def mode(self) -> str:
        return _mode(self._pins)

    @property
    def outputs(self) -> dict[str, float]:
        return {"xlvs": int(self._flag.good)}

    def _decode(self) -> DecodedPins:
        pins, p = self._pins, self._p
        write_ma = _WCC_MILLIVOLTS / self._rwcc_ohm * MODES[self.mode].write_ratio
        supply_scale = 1 + p["current_percent_per_v"] / 100 * (pins["vcc_v"] - 5)
        awake = self._flag.sense(pins["vcc_v"]) and bool(pins["xps"])
        return DecodedPins(
            side=int(not pins["xs1"]),
            write_gate=not pins["xwg"],
            erase_gate=not pins["xeg"],
            drive=self.board.drive(
                write_ma * p["current_scale"] * supply_scale * self._reference,
                tap_v=pins["vcc_v"],
                saturation_v=p["saturation_v"],
                erase_switch_ohm=p["erase_switch_ohm"],
            ),
            powered=self._inhibit.sense(pins["vcc_v"]) and awake,
            reading=awake and bool(pins["xwg"] and pins["xeg"]),
        )

    def _check_ratings(self) -> None:
        log, board, state, vcc_v = self._log, self.board, self._state, self._pins["vcc_v"]
        if vcc_v < OFF_BELOW_V:
            return
        log.setting("vcc_range", "vcc_v", vcc_v, 4.5, 5.5)
        log.setting("max_vcc", "vcc_v", vcc_v, high=7)
        log.setting("max_logic_input", "logic_high_v", board.logic_high_v, high=vcc_v + 0.3)
        log.check("IER", "the erase current", self.erase_ma, "mA", high=40, keyword="erase_ohm")
        supply_ma = 15 if state.write_gate else 40
        power_mw = vcc_v * supply_ma + state.driver_mw(vcc_v)
        derated_mw = 650 - 6.5 * max(0, board.above_room_c)
        log.check("max_power", "the dissipation", power_mw, "mW", high=derated_mw)
        if state.write_gate and board.head:
            # The driver's headroom clamps a reversal. Nothing clamps the end of a write, when the
            # current changes by half as much.
            reversal_v = self.write_ma * board.head.reversal(1, math.inf).peak_v
            pin_v = vcc_v + max(min(reversal_v, self.write_swing_v), reversal_v / 2) / 2
            log.check("max_rw", "the peak on a head pin", pin_v, "V", high=15, keyword="head")

    def _switched(self, before: DecodedPins, pins_before: Mapping[str, float]) -> None:
        causes = {
            "power_save": self._pins["xps"] > pins_before["xps"],
            "write": self._state.write_gate < before.write_gate,
            "erase": self._state.erase_gate < before.erase_gate,
            "switch": self.side != before.side or self.mode != _mode(pins_before),
        }
        for cause, happened in causes.items():
            if happened:
                self._overloads[cause] = Overload(
                    self.now_ns, 1e-3 * self._p["overload_mv"], 1e3 * self._p[f"{cause}_decay_us"]
                )

    def read_path(self, step_ns: float) -> ReadPath:
        p, mode = self._p, MODES[self.mode]
        shape, head = mode.shape, self.board.head
        # More bias current raises the gain and f0, and shortens the time-domain filter.
        bias = 1 + p["bias_percent_per_v"] / 100 * (self._pins["vcc_v"] - 5)
        bias += p["bias_percent_per_c"] / 100 * self.board.above_room_c
        hold_ns = mode.tdf_ns_per_kohm * self._rrcc_ohm / 1e3 + mode.tdf_ns
        f0_hz = 1e6 * mode.f0_khz_kohm / (self._rrcc_ohm + _RCC_PIN_OHM) * p["f0_scale"] * bias
        peak_ratio, peak_height = _peak(shape)
        band_hz = f0_hz / peak_ratio
        slope = from_db(shape.peak_db) / peak_height / (2 * math.pi * band_hz)

        def check(signals: Mapping[str, Samples]) -> None:
            row, most_mvpp = _LINEAR_INPUTS[mode.gain_db]
            what = f"the head signal at a gain of {mode.gain_db:g} dB"
            self._log.swing(row, what, signals.get("head", 0), most_mvpp, "mVpp")

        return ReadPath(
            head=head.stage(step_ns, load_ohm=p["input_ohm"]) if head else None,
            input=InputStage(
                noise_nv_per_root_hz=p["noise_nv_per_root_hz"],
                crosstalk_db=p["crosstalk_db"],
                common_mode_db=p["common_mode_db"],
                supply_db=p["supply_db"],
                overloads=tuple(self._overloads.values()),
                rng=self._rng,
                step_ns=step_ns,
            ),
            stages={
                "preamplifier": Gain(
                    from_db(mode.gain_db + p["gain_error_db"]) * bias * self._pins["xps"],
                    bandwidth_hz=1e6 * p["bandwidth_mhz"],
                    limit_v=p["limit_v"],
                    step_ns=step_ns,
                ),
                "filter": Filter([1], resonance(band_hz * shape.ratio, shape.low_q), step_ns),
                "differentiator": Filter([0, slope], resonance(band_hz, shape.band_q), step_ns),
            },
            offset=1e-3 * p["offset_mv"],
            hold_ns=hold_ns * p["tdf_scale"] / bias,
            pulse_ns=p["pulse_ns"],
            monitors={"moni": "preamplifier" if self._pins["wcc"] else "differentiator"},
            check=check,
        )


def _mode(pins: Mapping[str, float]) -> str:
    density = "1mb" if pins["xgr"] else "opt1"
    if pins["fc"]:
        density = "opt2"
    elif not pins["xhd"]:
        density = "2mb"
    return f"{density}_{'inner' if pins['xtr'] else 'outer'}"


@cache
def _peak(shape: FilterShape) -> tuple[float, float]:
    """Where both sections together peak, over the band-pass frequency, and how high."""
    s = 1j * np.linspace(0.5, 2, 3001)
    low = s / shape.ratio
    heights = np.abs(s / (1 + s / shape.band_q + s**2) / (1 + low / shape.low_q + low**2))
    return float(s[heights.argmax()].imag), float(heights.max())
