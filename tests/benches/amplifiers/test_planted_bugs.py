"""Bugs that defeat the purpose of an amplifier must each fail the row that states that purpose."""

import pytest

from ci.mutate.mutant import ROOT, Edit, Mutant
from ci.mutate.trial import planted
from fluxbench.benches import CATALOGUE
from fluxbench.runner.datasheet import rows_of
from fluxbench.runner.launch import Launcher
from fluxmodels.amplifiers import AMPLIFIERS

PLAIN_DELAY = ("shaping", "append=now_ns) >= self._hold_ns", "append=now_ns) >= 0")
NETWORK_AS_RESISTOR = ("networks", "numerator = [0, self.c_farad]", "numerator = [5e-4]")
BUGS = [
    *((f"{part}.shoulders", *PLAIN_DELAY) for part in AMPLIFIERS),
    ("bh6626fs.peaks", "bh6626fs", "Filter([0, slope],", "Filter([1],"),
    ("ha16642.peaks", *NETWORK_AS_RESISTOR),
    ("ssi34p570.peaks", *NETWORK_AS_RESISTOR),
    ("bh6626fs.power_save", "bh6626fs", 'sense(pins["vcc_v"]) and awake', 'sense(pins["vcc_v"])'),
    ("bh6626fs.2mb_inner.shape", "bh6626fs", "867, CHEBYSHEV", "867, BUTTERWORTH"),
    ("ha16642.gain_select", "ha16642", 'p["gain"] / (1 +', 'p["gain"] * (1 +'),
    ("ssi34p570.gain_control", "ssi34p570", "*= rg_ohm / (", '*= p["rg_source_ohm"] / ('),
    ("bh6626fs.recovery", "bh6626fs", "tuple(self._overloads.values())", "()"),
    ("bh6626fs.recovery", "bh6626fs", "self.side != before.side", "self.side < before.side"),
    ("ssi34p570.head_select", "ssi34p570", 'int(pins["hs"])', 'int(pins["hs"] > pins["rw"])'),
    ("ha16642.write_rise", "head_circuit", "reversal.time_ns_at(0.5) for", "0.0 for"),
    (
        "ha16642.head_load",
        "chain",
        "applied[at] = path.head(samples)",
        "applied = {at: path.head(samples)}",
    ),
]


@pytest.mark.parametrize(("row", "module", "right", "wrong"), BUGS, ids=[bug[0] for bug in BUGS])
def test_a_planted_bug_fails_its_row(tmp_path, row, module, right, wrong):
    path = f"models/fluxmodels/amplifiers/{module}.py"
    source = (ROOT / path).read_text()
    start = source.index(right)
    mutant = Mutant(row, path, 0, source, Edit("planted", start, start + len(right), wrong))
    name = rows_of(CATALOGUE.package(row.partition(".")[0]))[row].test
    (case,) = CATALOGUE.select([name], regression=False)
    with planted(mutant):
        result = Launcher(tmp_path, 1).run(case)
    assert result.rows[row].failures
