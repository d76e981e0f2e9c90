from ci.mutate.circuit_rules import circuit_edits
from ci.mutate.ledger import Ledger, MutantRecord, explained
from ci.mutate.mutant import digest, mutants_of
from ci.mutate.parameter_rules import parameter_edits
from ci.mutate.targets import all_mutants, checks_for
from ci.mutate.trial import Check, passes, planted
from ci.mutate.verilog_rules import verilog_edits


def changed(source, rules=verilog_edits):
    return {" ".join(m.mutated.split()) for m in mutants_of("x.v", source, rules(source))}


def test_each_verilog_rule():
    assert changed("if (a && !b) q[3:0] <= n <= 4'd9; // a + b") == {
        f"{line}; // a + b"
        for line in (
            "if (1'b0) q[3:0] <= n <= 4'd9",
            "if (1'b1) q[3:0] <= n <= 4'd9",
            "if (a || !b) q[3:0] <= n <= 4'd9",
            "if (a ) q[3:0] <= n <= 4'd9",
            "if ( !b) q[3:0] <= n <= 4'd9",
            "if (a && b) q[3:0] <= n <= 4'd9",
            "if (a && !b) q[3:0] <= n > 4'd9",
            "if (a && !b) q[3:0] <= n <= 4'd1",
        )
    }


def test_proofs_are_not_mutated():
    assert not changed("`ifdef FORMAL\nalways @* assert (a == 1);\n`endif\n")


def test_checkers_are_not_mutated_but_the_logic_that_they_replace_is():
    source = "`ifdef CHECKERS\nassign a = b + c;\n`else\nassign a = !b;\n`endif\n"
    assert changed(source) == {"`ifdef CHECKERS assign a = b + c; `else assign a = b; `endif"}


def test_each_structural_rule():
    source = "def f(x, gain=3):\n require_positive(x)\n if not x: x += tanh(x) * 2"
    assert {line.partition(" if ")[2] for line in changed(source, circuit_edits)} == {
        "True: x += tanh(x) * 2",
        "False: x += tanh(x) * 2",
        "(x): x += tanh(x) * 2",
        "not x: pass",
        "not x: x += (tanh(x) / 2)",
        "not x: x += (tanh(x))",
        "not x: x += (x) * 2",
        "not x: x += tanh(x) * 4",
    }


def test_a_figure_changes_at_every_corner_and_one_shape_replaces_another():
    source = 'PARAMETERS = {"gain": (2, 4)}\nA = Q()\nB = Q()\nMODES = [A]'
    assert {(m.id, m.edit.text) for m in mutants_of("p.py", source, circuit_edits(source))} > {
        ("p-gain-doubled", "(4, 8)"),
        ("p-gain-halved", "(1.0, 2.0)"),
    }
    assert any(line.endswith("MODES = [B]") for line in changed(source, circuit_edits))


def test_only_datasheet_rows_judge_an_amplifier():
    mutants = {mutant.path: mutant for mutant in all_mutants("amplifiers")}
    assert all(path.startswith("models/fluxmodels/amplifiers/") for path in mutants)
    checks = {check.name.partition(".")[2] for m in mutants.values() for check in checks_for(m)}
    assert checks == {"analog", "behaviour", "electrical", "pins"}
    assert all(mutant.path.endswith(".v") for mutant in all_mutants("rtl"))


def test_parameter_rule_leaves_function_bodies():
    source = "GAIN = (1.5, 0)\ndef f(): return 3"
    assert changed(source, parameter_edits) == {
        "GAIN = (3.0, 0) def f(): return 3",
        "GAIN = (1.5, 1) def f(): return 3",
    }


def test_name_survives_an_edit_elsewhere_but_an_outcome_does_not(tmp_path):
    old, new = "assign a = b + c;", "wire d;\nassign a = b + c;"
    (before,), (after,) = (mutants_of("x.v", text, verilog_edits(text)) for text in (old, new))
    assert before.id == after.id
    Ledger(tmp_path).record(before, MutantRecord("x.v", digest(old), caught_by="some.case"))
    assert Ledger(tmp_path).outcome(before).caught_by == "some.case"
    assert not Ledger(tmp_path).outcome(after).caught_by


def test_every_explained_mutant_exists():
    assert set(explained()) <= {mutant.id for mutant in all_mutants()}


def test_planted_mutant_reaches_the_bench_and_leaves_again():
    check = Check("dpll.window_edges", 1)
    mutant = next(m for m in all_mutants() if "in_next ? half : half" in m.mutated)
    with planted(mutant):
        assert not passes(check)
    assert passes(check)
