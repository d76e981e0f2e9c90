"""The rules that change an amplifier model: its figures, and the structure of its code.

They leave alone what is not the chip: checks of bad input, messages, the default board, the
list of components for a netlist, and how the simulation keeps time and cuts a signal into blocks.
"""

import ast
from collections.abc import Iterator

from ci.mutate.mutant import Edit
from ci.mutate.parameter_rules import doubled, is_number, span_of

_NOT_THE_CHIP = {
    *("__post_init__", "__str__", "_user_stack_level", "components_for", "for_signal"),
    *("NetworkFilter", "_advance", "_sample_after", "blocks", "forget", "probe"),
}
_BOOKKEEPING = ("require_", "components =", "self._advance(", "self._next_sample =", "line.forget(")
_CONVERSIONS = {"bool", "float", "int", "len", "list", "str", "np.array", "np.asarray"}
_OPPOSITES: dict[type[ast.AST], type[ast.AST]] = {
    one: other
    for pair in (
        *((ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.And, ast.Or), (ast.Eq, ast.NotEq)),
        *((ast.Lt, ast.GtE), (ast.Gt, ast.LtE), (ast.Is, ast.IsNot), (ast.In, ast.NotIn)),
    )
    for one, other in (pair, pair[::-1])
}

# The rule, the node that it replaces, and the new text.
Change = tuple[str, ast.expr | ast.stmt, str]


def circuit_edits(source: str) -> Iterator[Edit]:
    module = ast.parse(source)
    tables = {
        ast.unparse(s.target if isinstance(s, ast.AnnAssign) else s.targets[0]): s.value
        for s in module.body
        if isinstance(s, ast.Assign | ast.AnnAssign) and s.value
    }
    changes = [change for node in _circuit_code(module) for change in _changes(node)]
    # A module with this table is a part, and its constants are the chip's figures.
    if isinstance(parameters := tables.pop("PARAMETERS", None), ast.Dict):
        yield from _scaled_figures(source, parameters)
        changes += _constant_changes(tables)
    for rule, node, text in changes:
        yield Edit(rule, *span_of(source, node), text)


def _scaled_figures(source: str, parameters: ast.Dict) -> Iterator[Edit]:
    """A figure changes at all three corners at once."""
    for key, corners in zip(parameters.keys, parameters.values, strict=True):
        assert isinstance(key, ast.Constant)
        for word, factor in (("doubled", 2), ("halved", 0.5)):
            text = repr(tuple(factor * value for value in ast.literal_eval(corners)))
            yield Edit("figure", *span_of(source, corners), text, f"{key.value!s}-{word}")


def _constant_changes(tables: dict[str, ast.expr]) -> Iterator[Change]:
    """Numbers double, and a filter shape takes the place of another."""
    makers = {name: ast.unparse(v.func) for name, v in tables.items() if isinstance(v, ast.Call)}
    for name, value in tables.items():
        if makers.get(name, "").startswith(("LowPass", "SeriesNetwork")):
            continue
        for node in ast.walk(value):
            if is_number(node):
                yield "number", node, doubled(node)
            elif isinstance(node, ast.Name) and node.id in makers:
                others = (n for n in makers if n != node.id and makers[n] == makers[node.id])
                yield from (("substitute", node, other) for other in others)


def _circuit_code(node: ast.AST, in_function: bool = False) -> Iterator[ast.AST]:
    """Every node in the body of a function."""
    if getattr(node, "name", "") in _NOT_THE_CHIP or _is_bookkeeping(node):
        return
    if in_function:
        yield node
    is_function = isinstance(node, ast.FunctionDef)
    children = node.body if isinstance(node, ast.FunctionDef) else ast.iter_child_nodes(node)
    for child in children:
        if child is not getattr(node, "annotation", None):
            yield from _circuit_code(child, in_function or is_function)


def _is_bookkeeping(node: ast.AST) -> bool:
    if isinstance(node, ast.If | ast.For):
        return all(map(_is_bookkeeping, node.body + node.orelse))
    if isinstance(node, ast.Expr | ast.Assign):
        return ast.unparse(node).startswith(_BOOKKEEPING)
    return isinstance(node, ast.Raise)


def _changes(node: ast.AST) -> Iterator[Change]:
    if is_number(node):
        yield "number", node, doubled(node)
    if isinstance(node, ast.If | ast.IfExp):
        yield from (("condition", node.test, truth) for truth in ("True", "False"))
    if isinstance(node, ast.stmt) and _has_only_an_effect(node):
        yield "dropped statement", node, "pass"
    if isinstance(node, ast.keyword) and node.arg == "stages" and isinstance(node.value, ast.Dict):
        yield from (("bypass", stage, "(lambda samples: samples)") for stage in node.value.values)
    if isinstance(node, ast.expr):
        for rule, replacement in _replacements(node):
            yield rule, node, f"({ast.unparse(replacement)})"


def _has_only_an_effect(node: ast.stmt) -> bool:
    """It defines no local name, so the code may well run without it."""
    if isinstance(node, ast.Assign):
        return isinstance(node.targets[0], ast.Attribute | ast.Subscript)
    is_call = isinstance(node, ast.Expr) and isinstance(node.value, ast.Call)
    return is_call or isinstance(node, ast.AugAssign | ast.Delete)


def _replacements(node: ast.expr) -> Iterator[tuple[str, ast.expr]]:
    def opposite(operator: ast.AST) -> ast.AST:
        return _OPPOSITES[type(operator)]()

    match node:
        case ast.BinOp(left, operator, right) if type(operator) in _OPPOSITES:
            yield "operator", ast.BinOp(left, opposite(operator), right)  # type: ignore[arg-type]
            yield from (("dropped term", kept) for kept in (left, right) if not is_number(kept))
        case ast.BoolOp(operator, terms):
            yield "operator", ast.BoolOp(opposite(operator), terms)  # type: ignore[arg-type]
            for dropped in terms:
                yield "dropped term", ast.BoolOp(operator, [t for t in terms if t is not dropped])
        case ast.Compare(left, [operator], right) if type(operator) in _OPPOSITES:
            yield "operator", ast.Compare(left, [opposite(operator)], right)  # type: ignore[list-item]
        case ast.UnaryOp(_, operand):
            yield "operator", operand
        case ast.Call(function, [first, *_]) if ast.unparse(function) not in _CONVERSIONS:
            if not isinstance(first, ast.Starred | ast.GeneratorExp | ast.Constant):
                yield "bypass", first
