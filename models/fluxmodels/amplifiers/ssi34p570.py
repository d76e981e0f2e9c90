"""Silicon Systems 34P570: a two-stage amplifier whose times and current are all set by parts."""

from typing import ClassVar, Self

from fluxmodels.amplifiers.amplifier import Amplifier
from fluxmodels.amplifiers.chain import ReadPath
from fluxmodels.amplifiers.networks import LowPass, SeriesNetwork
from fluxmodels.amplifiers.settings import CornerTable, at_corner, rated
from fluxmodels.amplifiers.stages import Gain, InputStage
from fluxmodels.amplifiers.writing import CapacitorTimer, DecodedPins, SupplyMonitor, WriteDriver
from fluxmodels.errors import require_positive

# fmt: off
PARAMETERS: CornerTable = {
    #                            low   typical   high
    "preamp_gain":             (90.0,  100.0,  110.0),
    "preamp_bandwidth_mhz":    ( 3.6,    5.0,    6.5),
    "preamp_limit_v":          ( 2.0,    2.3,    2.6),
    "noise_nv_per_root_hz":    ( 4.0,    6.0,    9.0),
    "crosstalk_db":            (44.0,   50.0,   56.0),
    "common_mode_db":          (54.0,   60.0,   66.0),
    "supply_db":               (55.0,   62.0,   68.0),
    "postamp_gain":            ( 9.0,   10.0,   11.0),
    "postamp_bandwidth_mhz":   ( 3.6,    5.0,    6.5),
    "postamp_limit_v":         ( 4.0,    4.5,    5.0),
    "rg_source_ohm":           (9500.0, 8000.0, 6800.0),
    "differentiator_ohm":      (40.0,   50.0,   60.0),
    "offset_ua":               ( 2.0,    3.5,    5.5),
    "tdf_scale":               ( 0.89,   1.0,    1.11),
    "latency_ns":              (20.0,   28.0,   36.0),
    "pulse_scale":             ( 0.85,   1.0,    1.15),
    "reference_v":             ( 2.22,   2.3,    2.38),
    "boost":                   ( 1.27,   1.3,    1.33),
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


class Ssi34p570(Amplifier):
    """The defaults are the datasheet's test circuit; `rg_ohm=None` leaves G1 and G2 open.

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
    ) -> None:
        self._p = p = at_corner(PARAMETERS, corner)
        self._postamp_gain = p["postamp_gain"]
        if rg_ohm is not None:
            require_positive("rg_ohm", rg_ohm)
            self._postamp_gain *= rg_ohm / (p["rg_source_ohm"] + rg_ohm)
        self._low_pass = low_pass
        self._differentiator = differentiator
        ctd_farad = rated("ctd_farad", ctd_farad, 56e-12, 240e-12) + _TD_PIN_FARAD
        cpw_farad = rated("cpw_farad", cpw_farad, 36e-12, 200e-12) + _PW_PIN_FARAD
        self._hold_ns = _NS_PER_OHM_FARAD * rated("rtd_ohm", rtd_ohm, 5e3, 10e3) * ctd_farad
        self._pulse_ns = _NS_PER_OHM_FARAD * rated("rpw_ohm", rpw_ohm, 5e3, 10e3) * cpw_farad
        self._write_ma = 1e3 * p["reference_v"] / rated("rw_ohm", rw_ohm, 180, 820)
        rated("red_ohm", red_ohm, 39e3, 82e3)
        require_positive("reh_ohm", reh_ohm)
        hold_ohm = rated("red_ohm + reh_ohm", red_ohm + reh_ohm, 78e3, 164e3)
        erase_timer = None
        if ce_farad is not None:
            ns_per_ohm = 1e9 * rated("ce_farad", ce_farad, 1.5e-9, 43e-9) * p["erase_scale"]
            if not external_erase:
                erase_timer = CapacitorTimer(red_ohm * ns_per_ohm, hold_ohm * ns_per_ohm)
        self._external_erase = external_erase
        self._monitors = {
            "vcc_v": SupplyMonitor(p["vcc_off_v"]),
            "vdd_v": SupplyMonitor(p["vdd_off_v"]),
        }
        driver = WriteDriver(unbalance=p["unbalance_percent"] / 100, erase_timer=erase_timer)
        super().__init__(driver, seed)

    @classmethod
    def for_signal(cls, highest_hz: float, *, corner: str = "typical", seed: int = 0) -> Self:
        ctd_farad = 0.5 * 0.5e9 / highest_hz / (_NS_PER_OHM_FARAD * 10e3) - _TD_PIN_FARAD
        return cls(
            low_pass=LowPass.for_signal(highest_hz),
            differentiator=SeriesNetwork.for_signal(highest_hz, c_farad=120e-6 / highest_hz),
            rtd_ohm=10e3,
            ctd_farad=min(ctd_farad, 240e-12),
            rw_ohm=470,
            external_erase=True,
            corner=corner,
            seed=seed,
        )

    @property
    def outputs(self) -> dict[str, float]:
        tap_v = self._p["tap_read_v"]
        if self.idle_from_ns > self.now_ns:
            tap_v = self._pins["vdd_v"] - self._p["tap_write_drop_v"]
        return {"vct_v": tap_v if self._state.powered else 0.0}

    def _decode(self) -> DecodedPins:
        pins = self._pins
        powered = all(monitor.sense(pins[pin]) for pin, monitor in self._monitors.items())
        return DecodedPins(
            side=int(pins["hs"]),
            write_gate=not pins["rw"],
            erase_gate=bool(pins["rece"]) if self._external_erase else not pins["rw"],
            write_ma=self._write_ma * (self._p["boost"] if pins["cb"] else 1),
            powered=powered,
            reading=powered and bool(pins["rw"]),
        )

    def _read_path(self, step_ns: float) -> ReadPath:
        p = self._p
        return ReadPath(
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
                "filter": self._low_pass.stage(step_ns),
                "postamplifier": Gain(
                    self._postamp_gain,
                    bandwidth_hz=1e6 * p["postamp_bandwidth_mhz"],
                    limit_v=p["postamp_limit_v"],
                    step_ns=step_ns,
                ),
                "differentiator": self._differentiator.stage(p["differentiator_ohm"], step_ns),
            },
            offset=1e-6 * p["offset_ua"],
            hold_ns=self._hold_ns * p["tdf_scale"],
            # With the lag of the postamplifier, this is the fixed 50 ns of the delay formula.
            latency_ns=p["latency_ns"],
            pulse_ns=(self._pulse_ns + _PW_FIXED_NS) * p["pulse_scale"],
        )
