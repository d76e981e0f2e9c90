"""Each fault that `make cdc` must find, in a small design and in the chips themselves."""

import shutil

import pytest

from ci.cdc.__main__ import check_crossings
from ci.steps import StepError
from fluxbench.simulators.rtl import rtl_sources

pytestmark = pytest.mark.skipif(not shutil.which("yosys"), reason="`make cdc` installs yosys")

SMALL = """
module small_design(input a, b, pin, output reg y, z);
    reg [1:0] sent;
    (* ASYNC_REG = "TRUE" *) reg first, second, other_first, other_second;
    always @(posedge a) sent <= sent + 1;
    always @(posedge b) begin
        first <= !sent[0];
        second <= first;
        y <= second ^ y;
    end
    always @(posedge b) {other_second, other_first} <= {other_first, pin};
    always @(posedge b) z <= other_second;
endmodule
"""
WAIVER = '[[small_design]]\nkind = "{}"\nfrom = {}\nto = "{}"\nreason = "It is steady."\n'
RESET = "always @(posedge b or posedge sent[1]) if (sent[1]) z <= 0; else z <="


def check_small(tmp_path, old="", new="", waivers=""):
    assert old in SMALL
    source, waivers_file = tmp_path / "small.v", tmp_path / "crossings.toml"
    source.write_text(SMALL.replace(old, new))
    waivers_file.write_text(waivers)
    return check_crossings("small_design", [source], waivers_file, tmp_path / "a folder")


def test_synchronizers_are_recognised_and_listed(tmp_path):
    listing = check_small(tmp_path)
    assert "2 clocks, 2 synchronizers" in listing
    assert "sent (a) -> b: first" in listing
    assert "pin (pin) -> b: other_first" in listing


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("y <= second", "y <= first", "first is marked"),
        ("second <= first", "second <= sent[0]", "second is marked"),
        ("second <= first", "second <= first & y", "first is marked"),
        ("second ^ y", "second ^ first", "first is marked"),
        ("second <= first;", "end always @(posedge a) begin second <= first;", "first is marked"),
        ("!sent[0]", "sent[0] & sent[1]", r"logic: sent \(a\) -> b: first"),
        ("!sent[0]", "sent[0] & y", r"logic: sent \(a\) -> b: first"),
        ("first <= !", "if (y) first <= !", "first is marked"),
        ("second ^ y", "second ^ sent[0]", r"bypass: sent \(a\) -> b: y"),
        ("y <= second", "if (sent[1]) y <= second", r"data: sent \(a\) -> b: y"),
        ("first, pin}", "first, sent[1]}", r"bus: sent \(a\)"),
        ("always @(posedge b) z <=", RESET, r"reset: sent \(a\) -> b: z"),
        ('(* ASYNC_REG = "TRUE" *)', "", r"data: pin \(pin\) -> b: other_first"),
    ],
)
def test_fault_is_found(tmp_path, old, new, complaint):
    with pytest.raises(StepError, match=complaint):
        check_small(tmp_path, old, new)


def test_waiver_excuses_its_own_kind_of_crossing_only(tmp_path):
    waiver = WAIVER.format("data", '"sent"', "y")
    assert "Waived: It is steady." in check_small(tmp_path, "^ y", "^ sent[1]", waiver)
    with pytest.raises(StepError, match="bypass: sent"):
        check_small(tmp_path, "^ y", "^ sent[1] ^ sent[0]", waiver)


def test_no_waiver_excuses_a_cut_synchronizer(tmp_path):
    with pytest.raises(StepError, match="first is marked"):
        check_small(tmp_path, "y <= second", "y <= first", WAIVER.format("*", '"*"', "*"))


@pytest.mark.parametrize(
    ("waivers", "complaint"),
    [
        (WAIVER.format("data", '["sent", "gone"]', "y"), "stale waiver: `gone`"),
        (WAIVER.format("data", '"sent"', "y") + WAIVER.format("*", '"pin"', "*"), "stale waiver"),
        (WAIVER.format("data", '"sent"', "y").replace("It is steady.", " "), "needs .* reason"),
    ],
)
def test_bad_waiver_is_refused(tmp_path, waivers, complaint):
    with pytest.raises(StepError, match=complaint):
        check_small(tmp_path, "^ y", "^ sent[1]", waivers)


def test_crossing_under_other_parameters_is_found(tmp_path):
    source = tmp_path / "small.v"
    text = SMALL.replace("small_design(", "small_design #(parameter FAST = 0) (")
    source.write_text(text.replace("second ^ y", "FAST ? sent[1] : second"))
    arguments = "small_design", [source], tmp_path / "none.toml", tmp_path / "out"
    assert check_crossings(*arguments)
    with pytest.raises(StepError, match="data: sent"):
        check_crossings(*arguments, [{}, {"FAST": 1}])


@pytest.mark.parametrize("chip", ["am9582", "tc8600f"])
def test_chip_fails_with_its_synchronizers_cut(tmp_path, broken_copy, monkeypatch, chip):
    rtl = broken_copy("fluxbench_synchronizer.v", "synced = second", "synced = first") / "rtl"
    monkeypatch.setenv("FLUXBENCH_RTL", str(rtl))
    with pytest.raises(StepError, match="is marked ASYNC_REG"):
        check_crossings(chip, rtl_sources(chip), rtl / chip / "crossings.toml", tmp_path / "out")
