"""The rule that changes a model: each number among its parameters is doubled, or 0 becomes 1.

Parameters are the constants and tables of a module, and the defaults of a class's fields.
"""

import ast
from collections.abc import Iterator
from typing import TypeGuard

from ci.mutate.mutant import Edit


def parameter_edits(source: str) -> Iterator[Edit]:
    for value in _parameter_values(ast.parse(source)):
        for node in filter(is_number, ast.walk(value)):
            yield Edit("parameter", *span_of(source, node), doubled(node))


def is_number(node: ast.AST) -> TypeGuard[ast.Constant]:
    return isinstance(node, ast.Constant) and type(node.value) in (int, float)


def doubled(number: ast.Constant) -> str:
    assert isinstance(number.value, int | float)
    return repr(2 * number.value or 1)


def span_of(source: str, node: ast.expr | ast.stmt) -> tuple[int, int]:
    """Where a node starts and stops, in characters. Its own columns count bytes."""
    lines = source.splitlines(keepends=True)

    def offset(line: int | None, column: int | None) -> int:
        assert line is not None
        return sum(map(len, lines[: line - 1])) + len(lines[line - 1].encode()[:column].decode())

    return offset(node.lineno, node.col_offset), offset(node.end_lineno, node.end_col_offset)


def _parameter_values(module: ast.Module) -> Iterator[ast.expr]:
    for statement in module.body:
        inner = statement.body if isinstance(statement, ast.ClassDef) else [statement]
        for assignment in inner:
            if isinstance(assignment, ast.Assign | ast.AnnAssign) and assignment.value is not None:
                yield assignment.value
