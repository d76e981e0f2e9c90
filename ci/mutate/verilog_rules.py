"""The rules that change Verilog: operators, constants, conditions and dropped terms.

They apply to every expression that computes a value. Ranges in brackets and replication counts
only size things, so they are left alone, as are comments and code for proofs or simulation only.
"""

import re
from collections.abc import Iterator

from ci.mutate.mutant import Edit

_NOT_LOGIC = re.compile(
    r"//[^\n]*|/\*.*?\*/|`ifdef\s+__ICARUS__.*?`endif|`ifdef\s.*?`(?:else|endif)"
    r"|`\w+[^\n]*|\"[^\"]*\""
    r"|@\s*\([^)]*\)|@\s*\*|\[[^\[\]]*:[^\[\]]*\]|(?<=\{)[\w\s+*-]+(?=\{)",
    re.DOTALL,
)
_TOKEN = re.compile(r"\d*'s?[bdh][\da-fA-F_xz]+|\w+|<<<|>>>|<<|>>|[<>=!]=|&&|\|\||\S")
_SWAPS = {
    **{"+": "-", "-": "+", "*": "+", "/": "*", "<<": ">>", ">>": "<<", ">>>": ">>"},
    **{"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"},
    **{"&&": "||", "||": "&&", "&": "|", "|": "&", "^": "|"},
}
_OPENERS, _CLOSERS = "([{", ")]}"
_BASES = {"b": (2, "b"), "d": (10, "d"), "h": (16, "X")}
# A term of an && or || ends at any of these, at its own depth of brackets.
_TERM_ENDS = {"&&", "||", "?", ":", ",", ";", "=", "<-"}

Token = tuple[str, int, int]


def verilog_edits(source: str) -> Iterator[Edit]:
    tokens = _tokens(source)
    for at, (text, start, stop) in enumerate(tokens):
        if text in _SWAPS:
            yield Edit("operator", start, stop, _SWAPS[text])
        if text in ("!", "~"):
            yield Edit("operator", start, stop, "")
        if re.fullmatch(r"\d[\d_]*|\d*'s?[bdh][\da-fA-F_]+", text):
            yield Edit("constant", start, stop, _other_constant(text))
        if text == "if":
            closer = _term_end(tokens, at + 1, +1, ends=set())
            for truth in ("1'b0", "1'b1"):
                yield Edit("condition", tokens[at + 1][2], tokens[closer][1], truth)
        if text in ("&&", "||"):
            right = _term_end(tokens, at, +1, _TERM_ENDS)
            yield Edit("dropped term", start, tokens[right - 1][2], "")
            left = _term_end(tokens, at, -1, _TERM_ENDS)
            if tokens[left][0] != text:  # Otherwise the operator before has dropped this term.
                yield Edit("dropped term", tokens[left + 1][1], stop, "")


def _tokens(source: str) -> list[Token]:
    """A non-blocking assignment becomes `<-`, so that it is not taken for a comparison."""
    logic = _NOT_LOGIC.sub(lambda match: " " * len(match[0]), source)
    tokens = []
    depth, assigned = 0, False
    for match in _TOKEN.finditer(logic):
        text = match[0]
        depth += (text in _OPENERS) - (text in _CLOSERS)
        if text in ("<=", "=") and depth == 0 and not assigned:
            text, assigned = "<-", True
        assigned = assigned and text != ";"
        tokens.append((text, match.start(), match.end()))
    return tokens


def _term_end(tokens: list[Token], at: int, step: int, ends: set[str]) -> int:
    """The first token from `at`, going by `step`, that is one of `ends` or leaves the brackets."""
    inward, outward = (_OPENERS, _CLOSERS)[::step]
    depth = 0
    while True:
        at += step
        text = tokens[at][0]
        depth += (text in inward) - (text in outward)
        if depth < 0 or (depth == 0 and text in ends):
            return at


def _other_constant(text: str) -> str:
    """Zero and one change places. Any other plain number doubles; a sized one flips a bit."""
    size, _, digits = text.replace("_", "").partition("'")
    if not digits:
        return str({0: 1, 1: 0}.get(int(size), 2 * int(size)))
    base, style = _BASES[digits.lstrip("s")[0]]
    prefix = digits[: len(digits) - len(digits.lstrip("s")) + 1]
    value = int(digits[len(prefix) :], base)
    return f"{size}'{prefix}{value ^ (1 << max(value.bit_length() - 1, 0)):{style}}"
