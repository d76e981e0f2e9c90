from ci.mutate.ledger import Ledger, MutantRecord, equivalents
from ci.mutate.mutant import digest, mutants_of
from ci.mutate.parameter_rules import parameter_edits
from ci.mutate.targets import all_mutants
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
    assert set(equivalents()) <= {mutant.id for mutant in all_mutants()}


def test_planted_mutant_reaches_the_bench_and_leaves_again():
    check = Check("dpll.window_edges", 1)
    mutant = next(m for m in all_mutants() if "in_next ? half : half" in m.mutated)
    with planted(mutant):
        assert not passes(check)
    assert passes(check)
